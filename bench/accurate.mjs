// Our own Jacobi and Bunch–Parlett kernels against their nearest relatives in LAPACK.
import { add, configure, eigh, fromFunction, ldl, randomMatrix, svd, transpose } from 'eigenforge';
import { race, timerOf } from './race.mjs';
import { Scipy } from './scipy.mjs';
import { printTable } from './table.mjs';

const n = 1000;
const general = randomMatrix(n, n, { seed: 1, distribution: 'normal' });
const symmetric = add(general, transpose(general));
const scales = randomMatrix(n, 1, { seed: 2 }).data.map((u) => 10 ** (-20 * u));

/** @param {import('eigenforge').Matrix} a */
const graded = (a) => fromFunction(n, n, (i, j) => a.get(i, j) * (scales[i] * scales[j]));

const jacobi = /** @type {const} */ ({ method: 'jacobi' });

/** @type {[string, import('eigenforge').Matrix, (a: import('eigenforge').Matrix) => unknown, string, string][]} */
const CASES = [
  ['Jacobi SVD with vectors', general, (a) => svd(a, jacobi), 'dgejsv', 'dgejsv'],
  ['the same, graded', graded(general), (a) => svd(a, jacobi), 'dgejsv', 'dgejsv'],
  ['Jacobi eigh, indefinite and graded', graded(symmetric), (a) => eigh(a, jacobi), 'eigh', 'dsyevd'],
  ['Bunch–Parlett', symmetric, (a) => ldl(a), 'dsytrf', 'dsytrf'],
];

/** @type {Record<string, string>[]} */
const rows = CASES.map(([ours, , , , peer]) => ({ ours, peer }));
for (const threads of [1, 2]) {
  configure({ threads });
  const scipy = new Scipy(threads);
  for (const [k, [, a, ours, operation]] of CASES.entries()) {
    const shared = scipy.share(a);
    const { seconds, ratios } = await race([
      timerOf(() => ours(a)),
      (repeats) => scipy.ask({ operation, ...shared, repeats }),
    ]);
    rows[k][`${threads} thread(s)`] = `${ratios[0].toFixed(2)} (${seconds.toPrecision(2)} s)`;
  }
  scipy.close();
}
printTable(`Our time over the peer's at n = ${n}`, rows);

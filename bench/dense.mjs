// Everyday operations through the public API with default options, reports included.
import { add, configure, eigh, matmul, qr, randomMatrix, solve, svd, transpose } from 'eigenforge';
import * as ml from 'ml-matrix';
import { race, timerOf } from './race.mjs';
import { Scipy } from './scipy.mjs';
import { printTable } from './table.mjs';

const SIZES = process.env.SIZES?.split(',').map(Number) ?? [4, 8, 16, 32, 64, 128, 256, 512, 1000, 2000];
/** ml-matrix takes minutes beyond this, and threads do nothing below it. */
const MIDDLE_SIZE = 256;

/** @typedef {import('eigenforge').Matrix} Matrix */

/** @type {Record<string, [(a: Matrix, b: Float64Array) => unknown, (a: ml.Matrix, b: ml.Matrix) => unknown]>} */
const OPERATIONS = {
  matmul: [(a) => matmul(a, a), (a) => a.mmul(a)],
  solve: [(a, b) => solve(a, b), (a, b) => ml.solve(a, b)],
  qr: [
    (a) => {
      const { q, r } = qr(a);
      return [q, r];
    },
    (a) => {
      const { orthogonalMatrix, upperTriangularMatrix } = new ml.QR(a);
      return [orthogonalMatrix, upperTriangularMatrix];
    },
  ],
  svd: [(a) => svd(a), (a) => new ml.SVD(a)],
  eigh: [(a) => eigh(a), (a) => new ml.EVD(a, { assumeSymmetric: true })],
};

for (const threads of [1, 2]) {
  configure({ threads });
  const scipy = new Scipy(threads);
  /** @type {Record<string, string | number>[][]} */
  const [overScipy, overMl] = [[], []];
  for (const n of SIZES.filter((size) => threads === 1 || size >= MIDDLE_SIZE)) {
    const general = randomMatrix(n, n, { seed: n, distribution: 'normal' });
    const b = new Float64Array(n).fill(1);
    const withMl = threads === 1 && n <= MIDDLE_SIZE;
    /** @type {Record<string, string | number>[]} */
    const rows = [{ n }, { n }];
    for (const [operation, [ours, theirs]] of Object.entries(OPERATIONS)) {
      const a = operation === 'eigh' ? add(general, transpose(general)) : general;
      const shared = scipy.share(a);
      const timers = [
        timerOf(() => ours(a, b)),
        (/** @type {number} */ repeats) => scipy.ask({ operation, ...shared, repeats }),
      ];
      if (withMl) {
        const [mlA, mlB] = [new ml.Matrix(a.toArray()), ml.Matrix.ones(n, 1)];
        timers.push(timerOf(() => theirs(mlA, mlB)));
      }
      for (const [k, ratio] of (await race(timers)).ratios.entries())
        rows[k][operation] = ratio.toFixed(ratio < 0.1 ? 3 : 2);
    }
    overScipy.push(rows[0]);
    if (withMl) overMl.push(rows[1]);
  }
  if (overScipy.length > 0)
    printTable(`Our time over that of SciPy ${await scipy.ask({})}, both on ${threads} thread(s)`, overScipy);
  if (overMl.length > 0) printTable("Our time over ml-matrix's", overMl);
  scipy.close();
}

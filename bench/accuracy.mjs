// Relative errors on the reference cases, beside those of LAPACK on the same matrices in SciPy.
import { readFileSync } from 'node:fs';
import { cauchy, eigh, lstsq, Matrix, solve, svd, vandermonde } from 'eigenforge';
import { Scipy } from './scipy.mjs';
import { printTable } from './table.mjs';

const { cases } = JSON.parse(readFileSync(new URL('../test/fixtures/accuracy.json', import.meta.url), 'utf8'));

/** @type {Record<string, (a: Matrix | import('eigenforge').StructuredMatrix, b: number[]) => [Float64Array, import('eigenforge').Report]>} */
const OPERATIONS = {
  svd: (a) => (({ s, report }) => [s, report])(svd(a)),
  eigh: (a) => (({ values, report }) => [values, report])(eigh(a)),
  solve: (a, b) => (({ x, report }) => [x, report])(solve(a, b)),
  lstsq: (a, b) => (({ x, report }) => [x, report])(lstsq(a, b)),
};

/**
 * Of the worst value, or of a solution in norm.
 * @param {ArrayLike<number>} found
 * @param {number[]} expected
 * @param {boolean} inNorm
 */
function errorOf(found, expected, inNorm) {
  const errors = expected.map((value, k) => found[k] - value);
  return inNorm
    ? Math.hypot(...errors) / Math.hypot(...expected)
    : Math.max(...errors.map((error, k) => Math.abs(error / expected[k])));
}

const scipy = new Scipy(1);
const rows = [];
for (const { name, op, input, expected } of cases) {
  /** @type {Record<string, number[]>} */
  const { x, y } = input;
  const a =
    input.kind === 'dense'
      ? Matrix.from(input.matrix)
      : input.kind === 'cauchy'
        ? cauchy(x, y)
        : vandermonde(x, input.cols);
  const [ours, report] = OPERATIONS[op](a, input.b);
  const theirs = await scipy.ask({ operation: op, ...scipy.share(a instanceof Matrix ? a : a.toDense()), b: input.b });
  const inNorm = input.b !== undefined;
  rows.push({
    case: name,
    eigenforge: errorOf(ours, expected, inNorm).toExponential(0),
    'its estimate': report.errorEstimate.toExponential(0),
    LAPACK: errorOf(theirs, expected, inNorm).toExponential(0),
  });
}
scipy.close();
printTable('Relative errors with default options', rows);

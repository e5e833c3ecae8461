import * as ef from 'eigenforge';
import * as promises from 'eigenforge/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { build, identity, mapEntries, randomMatrix, relativeError, transpose } from '../../support/dense.mjs';
import { expectThrows, seeded, spyOnWarnings } from '../../support/harness.mjs';
import { fixedPoint } from '../../support/high-precision.mjs';
import { rows } from './literal.mjs';

const precise = fixedPoint(600);

/** The stacked columns of X, with the coefficients formed without rounding. */
function truthOf(terms, b) {
  const [m, size] = [b.length, b.flat().length];
  const pairs = terms.map((term) => term.map(precise.matrix));
  const coefficient = (i, j) =>
    pairs.reduce((sum, [left, right]) => sum + left[i % m][j % m] * right[Math.floor(j / m)][Math.floor(i / m)], 0n) >>
    600n;
  return precise.solve(build(size, size, coefficient), precise.matrix(transpose([transpose(b).flat()]))).x;
}

test('the estimate covers the error, when terms cancel or are graded too', () => {
  spyOnWarnings();
  const side = fc.integer({ min: 1, max: 3 });
  const kind = fc.constantFrom('general', 'cancelling', 'nearly singular', 'graded');
  const property = fc.property(side, side, fc.nat(), kind, (m, n, seed, chosen) => {
    const [a, c, d, e] = [m, n, m, n].map((order, k) => randomMatrix(order, order, seed + 1000 * k));
    const terms = {
      general: [
        [a, c],
        [d, e],
        [identity(m), c],
      ],
      cancelling: [
        [a, c],
        [mapEntries(a, (x, i, j) => 1e-9 * d[i][j] - x), c],
      ],
      'nearly singular': [[mapEntries(a, (x) => 1 + 1e-9 * x), c]],
      graded: [[mapEntries(a, (x, i, j) => x * 1e-9 ** (i + j)), c]],
    }[chosen];
    const b = randomMatrix(m, n, seed + 5000);
    const { x, report } = ef.solveMatrixEquation(terms, b);
    expect(relativeError(x.data, truthOf(terms, b))).toBeLessThanOrEqual(report.errorEstimate);
    expect(report.digits).toBeGreaterThanOrEqual(chosen === 'nearly singular' ? 1 : 9);
  });
  fc.assert(property, seeded(150));
});

test('solves a complex Sylvester equation from a copy of its input', async () => {
  const [a, b, x] = [rows('1,1 2; 0 3'), rows('4 1 0; 0 5,-1 1; 1 0 6'), rows('1 0,2 3; -1 4 0,-5')];
  const c = ef.add(ef.matmul(a, x), ef.matmul(x, b));
  const pending = promises.solveMatrixEquation(
    [
      [a, ef.eye(3)],
      [ef.eye(2), b],
    ],
    c,
  );
  c.data.fill(0);
  expect(ef.norm(ef.subtract((await pending).x, x))).toBeLessThan(1e-14);
  expect(ef.solveMatrixEquation([[[[2]], [[4]]]], rows('8,16')).x.toArray()).toEqual(rows('1,2'));
  expect(ef.solveMatrixEquation([[ef.eye(0), ef.eye(2)]], ef.zeros(0, 2)).x).toEqual(ef.zeros(0, 2));
});

const one = [[1]];
test.each([
  [[], one, 'INVALID_ARGUMENT', /one or more pairs/],
  [[[one]], one, 'INVALID_ARGUMENT', /^terms\[0\] must be a pair/],
  [[[one, one]], [[1, 2]], 'DIMENSION_MISMATCH', /^terms\[0\]\[1\] must be 2×2/],
  [[[one, [[Number.NaN]]]], one, 'NON_FINITE', /^terms\[0\]\[1\] holds NaN/],
  [
    [
      [one, one],
      [one, [[-1]]],
    ],
    one,
    'SINGULAR',
    /singular/,
  ],
  [[[[[1e200]], [[1e200]]]], one, 'OVERFLOW', /coefficient/],
  [[[one, one]], ef.zeros(65, 64), 'TOO_LARGE', /4096/],
])('refuses case %#', (terms, b, code, message) => {
  expectThrows(() => ef.solveMatrixEquation(terms, b), code, message);
});

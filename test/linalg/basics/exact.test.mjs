import { ComplexMatrix, complex, exactDot, exactMatmul, exactSum, Matrix, trace } from 'eigenforge';
import * as promises from 'eigenforge/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { build, mapEntries, randomMatrix, transpose } from '../../support/dense.mjs';
import { expectThrows, seeded, useThreads } from '../../support/harness.mjs';
import { exactDotOf, nearest } from './rational.mjs';

const { MAX_VALUE, MIN_VALUE } = Number;
const anyDouble = fc.double({ noNaN: true, noDefaultInfinity: true });
/** Short mantissas at nearby exponents make ties and cancellation common. */
const near = (exponent) =>
  fc.tuple(fc.integer({ min: -9, max: 9 }), fc.integer({ min: -60, max: 0 })).map(([m, e]) => m * 2 ** (exponent + e));

function expectRounded(action, truth) {
  const expected = nearest(truth);
  if (Number.isFinite(expected)) expect(action()).toBe(expected);
  else expectThrows(action, 'OVERFLOW', /exceeds the largest double/);
}

test('sums what plain and compensated summation lose', () => {
  expect(exactSum([10 ** 65.5, 1006, -1e77, 999, -(10 ** 65.5), 1e77])).toBe(2005);
});

test.each([
  ['a tie, down to even', [1, 2 ** -53], 1],
  ['a tie, up to even', [1 + 2 ** -52, 2 ** -53], 1 + 2 ** -51],
  ['a tie broken from far below', [1, 2 ** -53, MIN_VALUE], 1 + 2 ** -52],
  ['a negative near tie', [-1, -(2 ** -53), MIN_VALUE], -1],
  ['partial sums beyond the range', [MAX_VALUE, MAX_VALUE, -MAX_VALUE], MAX_VALUE],
  ['just below overflow', [MAX_VALUE, 2 ** 970, -MIN_VALUE], MAX_VALUE],
  ['nothing', [], 0],
])('rounds %s', (_, terms, expected) => {
  expect(exactSum(terms)).toBe(expected);
});

test('rounds products outside the range', () => {
  expect(exactDot([1e300, 3, -1e300], [1e300, 1e-300, 1e300])).toBe(3 * 1e-300);
  expect(exactDot([MIN_VALUE], [0.5])).toBe(0);
  expect(exactDot([MIN_VALUE], [1.5])).toBe(2 * MIN_VALUE);
  expect(exactDot([MIN_VALUE, MIN_VALUE], [0.5, MIN_VALUE])).toBe(MIN_VALUE);
  expectThrows(() => exactSum([MAX_VALUE, 2 ** 970]), 'OVERFLOW', /the sum/);
  expectThrows(() => exactMatmul([[1e200]], [[1e200]]), 'OVERFLOW', /the product/);
});

test.each([
  ['any size', anyDouble, anyDouble],
  ['ordinary size', near(30), near(30)],
  ['subnormal results', near(-510), near(-510)],
  ['results near overflow', near(520), near(520)],
  ['full mantissas', fc.nat().map(Math.sin), fc.nat().map(Math.tan)],
])('agrees with BigInt for %s', (_, first, second) => {
  const pairs = fc.array(fc.tuple(first, second), { maxLength: 12 });
  const property = fc.property(pairs, pairs, (kept, cancelled) => {
    const terms = [...cancelled, ...kept, ...cancelled.map(([x, y]) => [-y, x])];
    const [x, y] = [0, 1].map((k) => terms.map((term) => term[k]));
    expectRounded(() => exactDot(x, y), exactDotOf(x, y));
    expectRounded(
      () => exactSum(x),
      exactDotOf(
        x,
        x.map(() => 1),
      ),
    );
  });
  fc.assert(property, seeded(300));
});

test('carries over a long sum', () => {
  const x = new Float64Array(2 ** 20).fill(1 - 2 ** -53);
  expect(exactDot(x, x)).toBe(2 ** 20 * (1 - 2 ** -52));
});

test('multiplies real and complex matrices, on two threads too', async () => {
  const wild = (rows, cols, seed) =>
    mapEntries(randomMatrix(rows, cols, seed), (x) => x * 2 ** Math.round(90 * Math.sin(1e6 * x)));
  const rounded = (a, b) => a.map((row) => transpose(b).map((column) => nearest(exactDotOf(row, column))));
  const [a, b, c, d] = [wild(11, 6, 1), wild(11, 6, 2), wild(6, 3, 3), wild(6, 3, 4)];
  expect(exactMatmul(a, c).toArray()).toEqual(rounded(a, c));
  const joined = a.map((row, i) => [...row, ...b[i]]);
  expect(await promises.exactMatmul(complex(a, b), complex(c, d))).toEqual(
    complex(rounded(joined, [...c, ...mapEntries(d, (x) => -x)]), rounded(joined, [...d, ...c])),
  );
  useThreads(2);
  const large = wild(60, 60, 5);
  expect(exactMatmul(large, large).toArray()).toEqual(
    build(60, 60, (i, j) =>
      exactDot(
        large[i],
        large.map((row) => row[j]),
      ),
    ),
  );
});

test('handles complex numbers, vectors and empty operands', () => {
  const z = [{ re: 1, im: 2 }, 3];
  expect(exactSum(z)).toEqual({ re: 4, im: 2 });
  expect(exactDot(z, [1, 1])).toEqual({ re: 4, im: -2 });
  expect(exactMatmul([[1, -1]], [2, 2])).toEqual(Float64Array.of(0));
  expect(exactMatmul(new Matrix(2, 0), new Matrix(0, 3))).toEqual(new Matrix(2, 3));
  expect(trace(build(3, 3, (i, j) => (i === j ? [1e100, 1, -1e100][i] : 7)))).toBe(1);
  expect(trace(new ComplexMatrix(0, 0))).toEqual({ re: 0, im: 0 });
});

test('refuses bad input', () => {
  expectThrows(() => exactSum([1, Number.NaN]), 'NON_FINITE', /^a holds NaN at row 1/);
  expectThrows(() => exactDot([1], [1, 2]), 'DIMENSION_MISMATCH', /x is 1×1 and y is 2×1/);
  expectThrows(() => exactMatmul([[1]], [1, 2]), 'DIMENSION_MISMATCH', /as many rows/);
  expectThrows(() => trace([[1, 2]]), 'DIMENSION_MISMATCH', /square/);
  expectThrows(() => trace([[Infinity]]), 'NON_FINITE', /^diagonal\(a\) holds Infinity/);
});

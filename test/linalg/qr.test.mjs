import { Matrix, qr } from 'eigenforge';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { departureFromOrthonormal, embed, extract, pick, randomEmbedded } from '../support/complex.mjs';
import {
  build,
  difference,
  frobenius,
  identity,
  mapEntries,
  maxAbs,
  product,
  randomMatrix,
  randomSource,
  range,
  relativeError,
  transpose,
} from '../support/dense.mjs';
import { expectThrows, seeded } from '../support/harness.mjs';
import { fixedPoint } from '../support/high-precision.mjs';

const exact = fixedPoint(2400);
const side = fc.integer({ min: 1, max: 40 });
const reordered = (a, order) => a.map((row) => order.map((j) => row[j]));
const integers = (rows, cols, seed) => mapEntries(randomMatrix(rows, cols, seed), (value) => Math.round(1000 * value));
const shuffledPower = (i, n, decades) => 10 ** (decades * (((7 * i + 3) % n) / n - 0.5));

/** By the normal equations, in high precision. A must have full column rank. */
function exactLeastSquares(a, b) {
  const at = exact.matrix(transpose(a));
  return exact.solve(exact.product(at, exact.matrix(a)), exact.product(at, exact.matrix(b))).x;
}

describe.each(['none', 'column', 'complete'])('pivoting: %s', (pivoting) => {
  function expectFactors(a) {
    const { q, r, columnOrder } = qr(a, { pivoting });
    const tolerance = 10 * Math.max(a.length, a[0].length) * Number.EPSILON;
    const [qRows, rRows] = [q.toArray(), r.toArray()];
    expect(columnOrder.toSorted((i, j) => i - j)).toEqual(range(a[0].length));
    expect(frobenius(difference(product(qRows, rRows), reordered(a, columnOrder)))).toBeLessThanOrEqual(
      tolerance * frobenius(a),
    );
    expect(maxAbs(difference(product(transpose(qRows), qRows), identity(r.rows)))).toBeLessThan(tolerance);
    expect(maxAbs(mapEntries(rRows, (value, i, j) => (i > j ? value : 0)))).toBe(0);
    if (pivoting === 'none') expect(columnOrder).toEqual(range(a[0].length));
    for (let k = 1; pivoting !== 'none' && k < r.rows; k++) {
      expect(Math.abs(r.get(k, k))).toBeLessThanOrEqual(Math.abs(r.get(k - 1, k - 1)) + tolerance * frobenius(a));
    }
  }

  test('factors any shape', () => {
    fc.assert(
      fc.property(side, side, fc.nat(), (m, n, seed) => expectFactors(randomMatrix(m, n, seed))),
      seeded(40),
    );
    expectFactors(randomMatrix(190, 170, 1));
  });

  test('factors zeros, ones, the identity and entries near the ends of the range', () => {
    for (const a of [build(4, 3, () => 0), build(3, 5, () => 1), identity(4), [[-2]]]) expectFactors(a);
    for (const scale of [1e300, 1e-300]) expectFactors(mapEntries(randomMatrix(6, 4, 2), (value) => value * scale));
  });

  test('finds the rank of X Y, and the shortest solution pinv(Y) pinv(X) b', () => {
    const small = fc.integer({ min: 1, max: 9 });
    fc.assert(
      fc.property(small, small, small, fc.nat(), (m, n, most, seed) => {
        const rank = Math.min(m, n, most);
        const [x, y, b] = [integers(m, rank, seed), integers(rank, n, seed + 1), randomMatrix(m, 2, seed + 2)];
        const factorization = qr(product(x, y), { pivoting });
        const expected = product(transpose(exactLeastSquares(transpose(y), identity(n))), exactLeastSquares(x, b));
        const solution = factorization.solve(b);
        expect([factorization.rank, solution.report.rank]).toEqual([rank, rank]);
        expect(relativeError(solution.x.toArray(), expected)).toBeLessThan(1e-9);
        expect(solution.report.warnings.length).toBe(rank < Math.min(m, n) ? 1 : 0);
      }),
      seeded(60),
    );
  });

  test("the error estimate covers the solution's error", () => {
    fc.assert(
      fc.property(fc.integer({ min: 2, max: 12 }), fc.nat(8), fc.boolean(), fc.nat(), (n, extra, consistent, seed) => {
        const a = build(n + extra, n, (i, j) => ((i + 1) / (n + extra)) ** j * 10 ** j);
        const b = consistent ? product(a, randomMatrix(n, 1, seed)) : randomMatrix(n + extra, 1, seed);
        const { x, report } = qr(a, { pivoting }).solve(b.flat());
        expect(relativeError(x, exactLeastSquares(a, b))).toBeLessThan(report.errorEstimate);
        expect(report.errorEstimate).toBeLessThan(1e-8);
      }),
      seeded(40),
    );
  });

  test('a graded matrix keeps its rank, and a weighted fit its digits', () => {
    const weigh = (value, i) => value * shuffledPower(i, 12, 200);
    const [a, b] = [mapEntries(randomMatrix(12, 6, 3), weigh), mapEntries(randomMatrix(12, 1, 4), weigh)];
    const factorization = qr(a, { pivoting });
    expect(factorization.rank).toBe(6);
    expect(relativeError(factorization.solve(b).x.toArray(), exactLeastSquares(a, b))).toBeLessThan(1e-12);
    const withZero = [
      [1e20, 1, 2],
      [1e20, 3, 1],
      [0, 1, 1],
    ];
    expect([withZero, transpose(withZero)].map((graded) => qr(graded, { pivoting }).rank)).toEqual([3, 3]);
  });

  test.each([
    [0, 0],
    [3, 0],
    [0, 3],
  ])('handles a %i×%i matrix', (m, n) => {
    const factorization = qr(new Matrix(m, n), { pivoting });
    expect([factorization.q, factorization.r, factorization.rank]).toEqual([new Matrix(m, 0), new Matrix(0, n), 0]);
    expect(factorization.solve(new Array(m).fill(1)).x).toEqual(new Float64Array(n));
  });
});

test('complete pivoting reproduces every row to its own precision, which column pivoting does not', () => {
  const random = randomSource(5);
  const a = build(20, 12, (i, j) => random() * shuffledPower(i, 20, 120) * shuffledPower(j, 12, 6));
  const worstRow = (pivoting) => {
    const { q, r, columnOrder } = qr(a, { pivoting });
    const expected = reordered(a, columnOrder);
    return maxAbs(product(q.toArray(), r.toArray()).map((row, i) => relativeError(row, expected[i])));
  };
  expect(worstRow('complete')).toBeLessThan(1e-14);
  expect(worstRow('column')).toBeGreaterThan(1e-3);
});

test('fits a line, and reports the residual', () => {
  const { x, report } = qr([
    [1, 0],
    [1, 1],
    [1, 2],
  ]).solve(Float64Array.of(0, 2, 1));
  expect(x).toBeInstanceOf(Float64Array);
  expect(maxAbs(difference(x, [0.5, 0.5]))).toBeLessThan(1e-15);
  expect(report).toMatchObject({
    method: 'qr',
    rank: 2,
    residualNorm: expect.closeTo(Math.sqrt(1.5), 14),
    warnings: [],
  });
});

test('factors a complex matrix, with a square Q on request', () => {
  const a = randomEmbedded('complex', 7, 4, 1);
  const { q, r, columnOrder } = qr(extract(a, 'complex'), { pivoting: 'complete', shape: 'full' });
  expect([q.cols, r.rows]).toEqual([7, 7]);
  expect(departureFromOrthonormal(q)).toBeLessThan(1e-14);
  expect(relativeError(product(embed(q), embed(r)), pick(a, range(7), columnOrder))).toBeLessThan(1e-14);
});

test('changing the factors that it handed out does not change a factorization', () => {
  const factorization = qr(
    [
      [0, 2],
      [4, 0],
    ],
    { pivoting: 'complete' },
  );
  factorization.r.data.fill(0);
  factorization.columnOrder.reverse();
  expect([...factorization.solve([2, 4]).x]).toEqual([1, 1]);
});

test.each([
  [
    () => qr([[1]], { pivoting: 'full' }),
    'INVALID_ARGUMENT',
    /pivoting must be 'none', 'column' or 'complete', but got 'full'/,
  ],
  [() => qr([[1]], { pivot: 'column' }), 'INVALID_ARGUMENT', /did you mean 'pivoting'/],
  [() => qr([[1]], 'column'), 'INVALID_ARGUMENT', /options must be an object/],
  [() => qr([[1], [2]]).solve([1]), 'DIMENSION_MISMATCH', /b must have 2 entries/],
  [() => qr([[1.7e308], [1.7e308]]), 'OVERFLOW', /rescale/],
  [() => qr([[1e-300]]).solve([1e300]), 'OVERFLOW', /solution/],
])('refuses %s', expectThrows);

import {
  cauchy,
  columnSpace,
  cond,
  det,
  eigh,
  factored,
  hilbert,
  inv,
  logDet,
  lstsq,
  matmul,
  nullSpace,
  pinv,
  polyfit,
  rank,
  rankRevealing,
  solve,
  svd,
  vandermonde,
} from 'eigenforge';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  departureFromOrthonormal,
  embed,
  extract,
  randomEmbedded,
  reconstructionError,
  scaleEmbedded,
} from '../../support/complex.mjs';
import {
  build,
  difference,
  frobenius,
  identity,
  maxAbs,
  product,
  randomMatrix,
  range,
  relativeError,
  transpose,
} from '../../support/dense.mjs';
import {
  anyScalars,
  anySeed,
  expectEigenvaluesWithin,
  expectSingularValuesWithin,
  randomScales,
} from '../../support/grading.mjs';
import { expectThrows, seeded, spyOnWarnings } from '../../support/harness.mjs';
import { fixedPoint } from '../../support/high-precision.mjs';

const exact = fixedPoint(900);
const side = fc.integer({ min: 1, max: 7 });
const nodes = (scalars, count, seed, change) =>
  extract(randomEmbedded(scalars, count, 1, seed, change), scalars)
    .toArray()
    .flat();
const conjugate = (z) => (typeof z === 'number' ? z : { re: z.re, im: -z.im });

/** Entries as 2×2 blocks in high precision. */
const block = (z) => exact.matrix(embed([[z]]));
const fromBlocks = (rows, cols, entry) => {
  const blocks = build(rows, cols, entry);
  return build(2 * rows, 2 * cols, (i, j) => blocks[i >> 1][j >> 1][i % 2][j % 2]);
};
const exactCauchy = (x, y, r, c) =>
  fromBlocks(x.length, y.length, (i, j) => {
    const sum = block(x[i]).map((row, p) => row.map((value, q) => value + block(y[j])[p][q]));
    return exact.leastSquares(sum, exact.product(block(r[i]), block(c[j])));
  });
const exactVandermonde = (x, cols) =>
  fromBlocks(x.length, cols, (i, j) => range(j).reduce((power) => exact.product(power, block(x[i])), block(1)));

function expectAccurate(a, truth, scalars, seed) {
  const { u, s, v, report } = svd(a);
  expect(report.digits).toBeGreaterThanOrEqual(11);
  expectSingularValuesWithin(exact, truth, s, report.valueErrors);
  expect([u.isComplex, v.isComplex]).toEqual([a.isComplex, a.isComplex]);
  expect(
    Math.max(
      departureFromOrthonormal(u),
      departureFromOrthonormal(v),
      reconstructionError(exact.rounded(truth), u, s, v),
    ),
  ).toBeLessThan(1e-13);
  expect(relativeError(embed(a.toDense()), exact.rounded(truth))).toBeLessThan(1e-14);

  const b = randomEmbedded(scalars, a.rows, 2, seed + 5);
  const solution = lstsq(a, extract(b, scalars));
  expect(relativeError(embed(solution.x), exact.rounded(exact.leastSquares(truth, exact.matrix(b))))).toBeLessThan(
    solution.report.errorEstimate,
  );
  const inverse = pinv(a, { report: true });
  expect(
    relativeError(embed(inverse.value), exact.rounded(exact.leastSquares(truth, exact.matrix(identity(2 * a.rows))))),
  ).toBeLessThan(inverse.report.errorEstimate);
}

test('quasi-Cauchy matrices of any shape', () => {
  spyOnWarnings();
  fc.assert(
    fc.property(anyScalars, anyScalars, side, side, anySeed, (scalars, bScalars, m, n, seed) => {
      const [x, y] = [nodes(scalars, m, seed), nodes(scalars, n, seed + 1)];
      const [rowScale, columnScale] = [m, n].map((count, k) =>
        nodes(scalars, count, seed + 2 + k, (value, i) => value * randomScales(count, 60, seed + k)[i]),
      );
      expectAccurate(cauchy(x, y, { rowScale, columnScale }), exactCauchy(x, y, rowScale, columnScale), bScalars, seed);
    }),
    seeded(25),
  );
});

test('a complex quasi-Cauchy 12×9 with scalings over 20 decades has its singular values to 1e-13', () => {
  const [x, y] = [nodes('complex', 12, 1), nodes('complex', 9, 2)];
  const [rowScale, columnScale] = [12, 9].map((count) =>
    nodes('complex', count, count, (value, i) => value * 10 ** ((-20 * ((5 * i) % count)) / (count - 1))),
  );
  const { s } = svd(cauchy(x, y, { rowScale, columnScale }));
  expectSingularValuesWithin(
    exact,
    exactCauchy(x, y, rowScale, columnScale),
    s,
    Array.from(s, (value) => 1e-13 * value),
  );
});

test('symmetric and Hermitian Cauchy matrices, definite or not', () => {
  fc.assert(
    fc.property(anyScalars, side, anySeed, (scalars, n, seed) => {
      const [x, rowScale] = [
        nodes(scalars, n, seed),
        nodes(scalars, n, seed + 1, (value, i) => value * randomScales(n, 60, seed)[i]),
      ];
      const [y, columnScale] = [x.map(conjugate), rowScale.map(conjugate)];
      const truth = exactCauchy(x, y, rowScale, columnScale);
      const { values, vectors, report } = eigh(cauchy(x, y, { rowScale, columnScale }));
      expect(report).toMatchObject({ method: 'cauchy+implicit-jacobi', warnings: [] });
      expectEigenvaluesWithin(exact, truth, values, report.valueErrors);
      expect(
        Math.max(
          departureFromOrthonormal(vectors),
          reconstructionError(exact.rounded(truth), vectors, values, vectors),
        ),
      ).toBeLessThan(1e-13);
    }),
    seeded(25),
  );
});

test('Vandermonde matrices of any shape, with real or complex nodes', () => {
  fc.assert(
    fc.property(anyScalars, anyScalars, side, side, anySeed, (scalars, bScalars, m, n, seed) => {
      const x = nodes(scalars, m, seed, (value) => value * 4 ** ((seed % 5) - 2));
      expectAccurate(vandermonde(x, n), exactVandermonde(x, n), bScalars, seed);
    }),
    seeded(25),
  );
});

test('nodes on the unit circle, where the usual Fourier matrix would give 0 / 0', () => {
  const x = range(16).map((k) => ({ re: Math.cos((k * Math.PI) / 8), im: Math.sin((k * Math.PI) / 8) }));
  expect(maxAbs(difference(svd(vandermonde(x, 4)).s, [4, 4, 4, 4]))).toBeLessThan(1e-13);
});

test('a real Vandermonde matrix has real singular vectors for equal singular values too', () => {
  for (const a of [vandermonde([1, -1], 6), vandermonde([1, -1, 1 + 1e-9, 0], 7), vandermonde([1, -1, 1, -1], 3)]) {
    const { u, s, v } = svd(a, { vectors: 'full' });
    expect([u.cols, v.cols]).toEqual([a.rows, a.cols]);
    const padded = [...s, ...new Array(7).fill(0)];
    expect(
      Math.max(
        departureFromOrthonormal(u),
        departureFromOrthonormal(v),
        reconstructionError(embed(a.toDense()), u, padded, v),
      ),
    ).toBeLessThan(1e-13);
  }
});

test("the user's own factors, general and symmetric", () => {
  fc.assert(
    fc.property(anyScalars, fc.integer({ min: 1, max: 5 }), anySeed, (scalars, r, seed) => {
      const shifted = (value, i, j) => value + (i === j ? 3 : 0);
      const [x, y] = [
        randomEmbedded(scalars, r + 2, r, seed, shifted),
        randomEmbedded(scalars, r, r, seed + 1, shifted),
      ];
      const d = randomScales(r, 150, seed).map((scale, k) => (-1) ** k * scale);
      const xd = exact.matrix(scaleEmbedded(x, new Array(r + 2).fill(1), d));
      expectAccurate(
        factored(extract(x, scalars), d, extract(y, scalars)),
        exact.product(xd, exact.matrix(y)),
        scalars,
        seed,
      );

      const { values, vectors, report } = eigh(factored(extract(x, scalars), d));
      expect([values.filter((value) => value === 0).length, report.rank, report.warnings]).toEqual([2, r, []]);
      expectEigenvaluesWithin(exact, exact.product(xd, transpose(exact.matrix(x))), values, report.valueErrors);
      expect(departureFromOrthonormal(vectors)).toBeLessThan(1e-13);
    }),
    seeded(15),
  );
});

test('Hilbert 100', () => {
  const h = hilbert(100);
  const { values, vectors, report } = eigh(h);
  expect(Math.abs(values[0] / 5.779700862834803e-151 - 1)).toBeLessThan(1e-12);
  expect(Math.abs(values[99] / 2.182696097757424 - 1)).toBeLessThan(1e-12);
  expect(report.sweeps).toBeLessThanOrEqual(10);
  const q = vectors.data.slice(0, 100);
  expect(
    frobenius(
      difference(
        solve(h, q).x.map((value) => value * values[0]),
        q,
      ),
    ),
  ).toBeLessThanOrEqual(1e-12);
  expect(cond(h) / (2.182696097757424 / 5.779700862834803e-151)).toBeCloseTo(1, 11);
  const shiftedNodes = eigh(
    cauchy(
      range(100),
      range(100).map((j) => j + 1),
    ),
    { vectors: false },
  );
  expect(shiftedNodes.values[0] / values[0]).toBeCloseTo(1, 12);
});

test('Hilbert 200 reaches the end of the range of a double, and larger ones pass it', () => {
  const sumOfLogs = (values) => values.reduce((sum, value) => sum + Math.log(value), 0);
  for (const total of [
    sumOfLogs(eigh(hilbert(200)).values),
    sumOfLogs(svd(hilbert(200)).s),
    logDet(hilbert(200)).logAbsDet,
  ]) {
    expect(Math.abs(total + 55085.96211241207)).toBeLessThan(1e-9);
  }
  // det H_n = the product over k < n of 1 / ((2k + 1) C(2k, k)²).
  const logCentral = (k) => sumOfLogs(range(k).map((i) => (k + i + 1) / (i + 1)));
  const expected = -range(260).reduce((sum, k) => sum + Math.log(2 * k + 1) + 2 * logCentral(k), 0);
  expect(logDet(hilbert(260))).toMatchObject({ logAbsDet: expect.closeTo(expected, 8), sign: 1 });
  const { s, report } = svd(hilbert(260), { vectors: false });
  expect([s[259], report.rank]).toEqual([0, 260]);
  expect(report.warnings).toContainEqual(expect.stringMatching(/below 2.2e-308/));
  expectThrows(() => det(hilbert(260)), 'OVERFLOW', /use logDet/);
  expectThrows(() => inv(hilbert(260)), 'OVERFLOW', /inverse/);
});

test('the inverse of Hilbert 4 is its known integers, and the determinant of a Vandermonde matrix its product', () => {
  const known = [
    [16, -120, 240, -140],
    [-120, 1200, -2700, 1680],
    [240, -2700, 6480, -4200],
    [-140, 1680, -4200, 2800],
  ];
  expect(relativeError(inv(hilbert(4)).toArray(), known)).toBeLessThan(1e-14);
  expect(det(vandermonde([3, 1, 2, 7]))).toBeCloseTo(-2 * -1 * 4 * 1 * 6 * 5, 10);
  expect(det(vandermonde([1, 3, 2]))).toBeCloseTo(-2, 12);
  const { re, im } = det(vandermonde([1, { re: 0, im: 1 }]));
  expect([re, im]).toEqual([expect.closeTo(-1, 14), expect.closeTo(1, 14)]);
});

test('a right-hand side along the leading singular vectors gets a warning', () => {
  const warnings = spyOnWarnings();
  const rowSums = hilbert(12)
    .toDense()
    .toArray()
    .map((row) => row.reduce((a, b) => a + b));
  const { x, report } = solve(hilbert(12), rowSums);
  expect(report.errorEstimate).toBeGreaterThan(relativeError(x, new Array(12).fill(1)));
  expect(report).toMatchObject({ digits: 0, conditioning: 'very-ill', warnings: [expect.stringMatching(/no digit/)] });
  expect(warnings).toHaveBeenCalledOnce();
});

test('repeated nodes give the exact rank, and real subspaces', () => {
  for (const a of [cauchy([1, 2, 1, 3], [0.5, 4, 0.5, 4, 7]), vandermonde([0.5, 2, 0.5, -1], 5)]) {
    const [kernel, image] = [nullSpace(a), columnSpace(a)];
    expect([rank(a), kernel.cols, image.cols, kernel.isComplex, svd(a).s[3]]).toEqual([3, 2, 3, false, 0]);
    expect(maxAbs(matmul(a, kernel).data)).toBeLessThan(1e-14);
    const dense = a.toDense().toArray();
    expect(relativeError(product(image.toArray(), product(transpose(image.toArray()), dense)), dense)).toBeLessThan(
      1e-14,
    );
  }
  expectThrows(() => solve(vandermonde([1, 2, 1]), [1, 2, 3]), 'SINGULAR', /rank is 2 of 3/);
  expect(det(vandermonde([1, 2, 1]))).toBe(0);
});

test('polyfit keeps its digits at a high degree, with weights', () => {
  const [x, y] = randomMatrix(2, 30, 1);
  const roots = randomScales(30, 20, 2);
  const weigh = (a) => a.map((row, i) => row.map((value) => exact.times(value, exact.fromNumber(roots[i]))));
  const powers = build(30, 21, (i, j) =>
    range(j).reduce((power) => exact.times(power, exact.fromNumber(x[i])), exact.fromNumber(1)),
  );
  const truth = exact.rounded(exact.leastSquares(weigh(powers), weigh(exact.matrix(y.map((value) => [value])))));
  const { coefficients, report } = polyfit(x, y, 20, { weights: roots.map((root) => root ** 2) });
  expect(relativeError(coefficients, truth)).toBeLessThan(Math.min(1e-11, report.errorEstimate));
});

test.each([
  ['years', 2000, 1, 4],
  ['timestamps', 1.7e12, 864e5, 2],
  ['hundreds', 0, 50, 6],
  ['nanometres', 0, 1e-9, 3],
])('polyfit over %s has every coefficient right, not only the largest', (_, start, step, degree) => {
  const [x, y] = [range(20).map((i) => start + i * step), range(20).map((i) => 1 + i + Math.sin(i))];
  const truth = exact.rounded(
    exact.leastSquares(exactVandermonde(x, degree + 1), exact.matrix(embed(y.map((value) => [value])))),
  );
  expect(maxAbs(polyfit(x, y, degree).coefficients.map((value, j) => value / truth[2 * j][0] - 1))).toBeLessThan(1e-9);
});

test('polyfit gives the textbook line and its covariance', () => {
  const { coefficients, covariance } = polyfit([0, 1, 2], [0, 2, 1], 1, { covariance: true });
  expect(maxAbs(difference(coefficients, [0.5, 0.5]))).toBeLessThan(1e-14);
  expect(
    maxAbs(
      difference(covariance.toArray(), [
        [1.25, -0.75],
        [-0.75, 0.75],
      ]),
    ),
  ).toBeLessThan(1e-14);
});

test('rankRevealing shows its factors, and drops terms on request', () => {
  const factors = rankRevealing(hilbert(30));
  expect([factors.rank, factors.x.cols, factors.y.rows, factors.report.method]).toEqual([30, 30, 30, 'cauchy']);
  expect(factors.report.factorConditions.x).toBeLessThan(1000);
  const short = rankRevealing(hilbert(30), { tolerance: 1e-10, method: 'ldl' });
  expect(short.rank).toBeLessThan(13);
  expect(maxAbs(difference(short.toDense().data, hilbert(30).toDense().data))).toBeLessThan(1e-10);
});

test('empty structured matrices', () => {
  expect(eigh(hilbert(0)).values).toEqual(new Float64Array(0));
  expect(svd(vandermonde([1, 2], 0)).s).toEqual(new Float64Array(0));
  expect(lstsq(cauchy([], [1, 2]), []).x).toEqual(new Float64Array(2));
});

test.each([
  [() => svd(cauchy([1, 2], [3, -2])), 'INVALID_ARGUMENT', /x\[1\] \+ y\[1\] is 0/],
  [() => cauchy([1, Number.NaN], [1]), 'NON_FINITE', /x\[1\] holds NaN/],
  [() => cauchy([1], [1], { rowScale: [1, 2] }), 'DIMENSION_MISMATCH', /rowScale must have 1/],
  [() => eigh(cauchy([1, 2], [1, 3])), 'INVALID_ARGUMENT', /must be symmetric/],
  [() => hilbert(1.5), 'INVALID_ARGUMENT', /n must be a whole number/],
  [() => svd(hilbert(1e6)), 'TOO_LARGE', /memory/],
  [() => svd(vandermonde([1e200, 1], 4)), 'OVERFLOW', /exceeds/],
  [
    () =>
      factored(
        [
          [1, 1],
          [1, 1],
        ],
        [1, 2],
      ),
    'INVALID_ARGUMENT',
    /full rank/,
  ],
  [() => factored([[1], [1]], [1], [[1], [1]]), 'DIMENSION_MISMATCH', /m×r and r×n/],
  [() => polyfit([1, 2], [1], 1), 'DIMENSION_MISMATCH', /y must have 2 entries/],
  [() => rankRevealing(cauchy([1, -3], [1, -3]), { method: 'cholesky' }), 'NOT_POSITIVE_DEFINITE', /negative/],
])('refuses %s', expectThrows);

import { columnSpace, det, hilbert, inv, logDet, lstsq, Matrix, nullSpace, pinv, rank, solve } from 'eigenforge';
import fc from 'fast-check';
import { beforeEach, expect, test } from 'vitest';
import {
  departureFromOrthonormal,
  embed,
  extract,
  randomEmbedded,
  scaleEmbedded,
  wholeNumbers,
} from '../support/complex.mjs';
import {
  build,
  difference,
  frobenius,
  identity,
  mapEntries,
  maxAbs,
  product,
  randomMatrix,
  range,
  relativeError,
  transpose,
} from '../support/dense.mjs';
import { anyGrading, anyScalars, anySeed, randomScales } from '../support/grading.mjs';
import { expectThrows, seeded, spyOnWarnings } from '../support/harness.mjs';
import { fixedPoint } from '../support/high-precision.mjs';

const exact = fixedPoint(2400);
const side = fc.integer({ min: 1, max: 7 });
const runs = Number(process.env.PROPERTY_RUNS ?? 60);
const ones = (n) => new Array(n).fill(1);
const column = (values) => values.map((value) => [value]);
const exactSolution = (a, b) => exact.rounded(exact.leastSquares(exact.matrix(a), exact.matrix(b)));

let warnings;
beforeEach(() => {
  warnings = spyOnWarnings();
});

test('solve, lstsq, inv and pinv of full-rank matrices, graded or not, within their estimates', () => {
  fc.assert(
    fc.property(
      anyScalars,
      anyScalars,
      side,
      side,
      anyGrading,
      anyGrading,
      fc.constantFrom(undefined, true, false),
      anySeed,
      (scalars, bScalars, m, other, rowBits, columnBits, refine, seed) => {
        const n = seed % 3 ? other : m;
        const rows = randomScales(m, rowBits, seed);
        const a = scaleEmbedded(randomEmbedded(scalars, m, n, seed), rows, randomScales(n, columnBits, seed + 1));
        const b = scaleEmbedded(randomEmbedded(bScalars, m, 2, seed + 2), seed % 2 ? rows : ones(m), ones(2));
        const { x, report } = (m === n ? solve : lstsq)(extract(a, scalars), extract(b, bScalars), { refine });
        expect(relativeError(embed(x), exactSolution(a, b))).toBeLessThanOrEqual(report.errorEstimate);
        expect(report.rank).toBe(Math.min(m, n));
        if (refine !== false) expect(report.digits).toBeGreaterThanOrEqual(refine ? 14 : 8);

        const inverse = (m === n ? inv : pinv)(extract(a, scalars), { report: true });
        expect(relativeError(embed(inverse.value), exactSolution(a, identity(2 * m)))).toBeLessThanOrEqual(
          inverse.report.errorEstimate,
        );
        expect(inverse.report.digits).toBeGreaterThanOrEqual(7);
      },
    ),
    seeded(runs),
  );
});

test('an exactly dependent matrix, graded or not, gets its rank, its subspaces and the minimum-norm answer', () => {
  fc.assert(
    fc.property(
      anyScalars,
      side,
      side,
      side,
      anyGrading,
      anyGrading,
      anySeed,
      (scalars, m, n, most, rowBits, columnBits, seed) => {
        const r = Math.min(m, n, most);
        const wholes = (value) => Math.round(1000 * value) || 1;
        const x = scaleEmbedded(randomEmbedded(scalars, m, r, seed, wholes), randomScales(m, rowBits, seed), ones(r));
        const y = scaleEmbedded(
          randomEmbedded(scalars, r, n, seed + 1, wholes),
          ones(r),
          randomScales(n, columnBits, seed + 1),
        );
        const [a, b] = [extract(product(x, y), scalars), randomEmbedded(scalars, m, 1, seed + 2)];
        const truth = (rhs) =>
          exact.rounded(exact.leastSquares(exact.matrix(y), exact.leastSquares(exact.matrix(x), exact.matrix(rhs))));

        const solution = lstsq(a, extract(b, scalars));
        expect([rank(a), solution.report.rank]).toEqual([r, r]);
        expect(relativeError(embed(solution.x), truth(b))).toBeLessThanOrEqual(solution.report.errorEstimate);
        expect(solution.report.digits).toBeGreaterThanOrEqual(5);
        const inverse = pinv(a, { report: true });
        expect(relativeError(embed(inverse.value), truth(identity(2 * m)))).toBeLessThanOrEqual(
          inverse.report.errorEstimate,
        );

        const [kernel, image] = [nullSpace(a), columnSpace(a)];
        expect([kernel.cols, image.cols]).toEqual([n - r, r]);
        expect(Math.max(departureFromOrthonormal(kernel), departureFromOrthonormal(image))).toBeLessThan(1e-14);
        if (r < n) expect(frobenius(product(embed(a), embed(kernel)))).toBeLessThan(1e-13 * frobenius(embed(a)));
        expect(relativeError(product(embed(image), product(transpose(embed(image)), embed(a))), embed(a))).toBeLessThan(
          1e-13,
        );
        if (r < n && m === n) expectThrows(() => inv(a), 'SINGULAR', /singular/);
      },
    ),
    seeded(runs),
  );
});

test('estimates hold for ill-conditioned and for sparse graded matrices', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 2, max: 10 }),
      fc.integer({ min: -1, max: 3 }),
      fc.boolean(),
      fc.boolean(),
      anySeed,
      (n, extra, sparse, refine, seed) => {
        const m = n + extra;
        const [rows, columns] = [randomScales(m, 100, seed), randomScales(n, 100, seed + 1)];
        const a = mapEntries(randomMatrix(m, n, seed), (value, i, j) => {
          if (!sparse) return 1 / (i + j + 1 + value / 1e12);
          return i === j || Math.sin(seed + 3 * i + 7 * j) > 0.3 ? value * rows[i] * columns[j] : 0;
        });
        const b = seed % 2 ? product(a, column(ones(n))) : randomMatrix(m, 1, seed + 2);
        const { x, report } = (m === n ? solve : lstsq)(a, b, refine ? {} : { refine });
        expect(report.rank).toBe(Math.min(m, n));
        if (report.digits > 0)
          expect(relativeError(x.toArray(), exactSolution(a, b))).toBeLessThanOrEqual(report.errorEstimate);
      },
    ),
    seeded(runs),
  );
});

test('heavy rows that are dependent and inconsistent never give a wrong answer in silence', () => {
  for (const w of [1e4, 1e7, 1e9, 1e12, 2 ** 60, 2 ** 100]) {
    const [a, b] = [
      [
        [w, 3 * w],
        [7 * w, 21 * w],
        [1, 2],
        [1, 5],
      ],
      column([w, 2 * w, 1, 1]),
    ];
    const { x, report } = lstsq(a, b);
    if (report.digits > 0)
      expect(relativeError(x.toArray(), exactSolution(a, b)), `w = ${w}`).toBeLessThanOrEqual(report.errorEstimate);
    else expect(report.warnings[0]).toMatch(/no digit/);
    if (w <= 1e7) expect(report.digits).toBeGreaterThanOrEqual(14);
  }
});

test('a large column that is repeated does not swallow a small one', () => {
  const [big, small, b] = randomMatrix(3, 6, 1);
  const a = big.map((value, i) => [value * 2 ** 70, value * 2 ** 70, small[i]]);
  const [first, second] = exactSolution(
    a.map((row) => row.slice(1)),
    column(b),
  ).flat();
  expect(maxAbs(lstsq(a, b).x.map((value, k) => value / [first / 2, first / 2, second][k] - 1))).toBeLessThan(1e-13);
});

test('a nearly singular 2×2', () => {
  const { x, report } = solve(
    [
      [0.2161, 0.1441],
      [1.2969, 0.8648],
    ],
    [0.144, 0.8642],
  );
  expect(maxAbs(difference(x, [2, -2]))).toBeLessThan(1e-7);
  expect(report).toMatchObject({ method: 'lu', conditioning: 'moderate' });
  expect(report.condition / 3.2707e8).toBeCloseTo(1, 3);
});

test('refinement with exact residuals gives Hilbert 10, as stored, to 1e-15', () => {
  const a = hilbert(10).toDense().toArray();
  const truth = exactSolution(a, column(ones(10)));
  expect(relativeError(solve(a, ones(10)).x, truth)).toBeLessThan(1e-15);
  expect(relativeError(solve(a, ones(10), { refine: false }).x, truth)).toBeGreaterThan(1e-9);
});

test('the matrix on which partial pivoting doubles at every step', () => {
  for (const n of [70, 140]) {
    const a = build(n, n, (i, j) => (i === j || j === n - 1 ? 1 : i > j ? -1 : 0));
    const x = randomMatrix(n, 20, 1);
    expect(relativeError(solve(a, product(a, x)).x.toArray(), x)).toBeLessThan(1e-13);
    expect(maxAbs(difference(product(a, inv(a).toArray()), identity(n)))).toBeLessThan(1e-13);
  }
});

test('triangular matrices are solved by substitution, at any condition number', () => {
  const interest = build(400, 400, (i, j) => (i === j ? 1 : i === j + 1 ? -1.125 : 0));
  const growth = range(400).map((k) => 1.125 ** k);
  for (const [a, truth, first] of [
    [interest, growth, 0],
    [transpose(interest), growth.toReversed(), 399],
  ]) {
    const { x, report } = solve(
      a,
      range(400).map((k) => (k === first ? 1 : 0)),
    );
    expect([report.method, report.warnings]).toEqual(['substitution', []]);
    expect(relativeError(x, truth)).toBeLessThan(1e-13);
    expect(relativeError(inv(a).data.slice(400 * first, 400 * first + 400), truth)).toBeLessThan(1e-13);
  }
  const random = mapEntries(randomMatrix(80, 80, 1), (value, i, j) => (i >= j ? value : 0));
  expect(det(random) / random.reduce((sofar, row, i) => sofar * row[i], 1)).toBeCloseTo(1, 13);
  expect(warnings).not.toHaveBeenCalled();
});

test('the estimate of an inverse is in the units of the matrix as given, and symmetry is kept', () => {
  const a = [
    [-30000, -40000, 800],
    [-1e12, -1e5, 1e8],
    [-2e8, 0, 0],
  ];
  const { value, report } = inv(a, { report: true });
  expect(relativeError(value.toArray(), exactSolution(a, identity(3)))).toBeLessThan(report.errorEstimate);
  for (const invert of [inv, pinv]) {
    const inverse = invert(hilbert(8).toDense()).toArray();
    expect(inverse).toEqual(transpose(inverse));
  }
});

test('a column of rounding noise is pointed out, and a true grading is not', () => {
  const noisy = build(8, 3, (i, j) => [1, Math.cos(Math.PI * i), Math.sin(Math.PI * i)][j]);
  const reports = [lstsq(noisy, range(8)), pinv(noisy, { report: true }), rank(noisy, { report: true })].map(
    ({ report }) => report,
  );
  for (const report of reports) expect(report.warnings).toContainEqual(expect.stringMatching(/noise.*tolerance/));
  expect(
    lstsq(
      mapEntries(randomMatrix(8, 8, 1), (value, i) => value * 10 ** (-4 * i)),
      range(8),
    ).report.warnings,
  ).toEqual([]);
});

test('the estimate under a tolerance sees a narrow gap at the cut', () => {
  const estimate = (gap) =>
    pinv(
      [
        [1, 0, 0],
        [0, 0.1 + gap, 0],
        [0, 0, 0.1 - gap],
      ],
      { tolerance: 0.1, report: true },
    ).report.errorEstimate;
  expect(estimate(1e-10)).toBeGreaterThan(1e-6);
  expect(estimate(0.05)).toBeLessThan(1e-12);
});

test('a nonnegative answer of zero, and the determinant of a singular Gram matrix, raise no alarm', () => {
  expect(lstsq(identity(2), [-1, -1], { nonnegative: true })).toMatchObject({
    x: new Float64Array(2),
    report: { warnings: [], residualNorm: Math.SQRT2 },
  });
  const x = randomMatrix(3, 25, 1);
  expect(Math.abs(det(product(transpose(x), x)))).toBeLessThan(1e-300);
});

test('least squares whose normal equations are singular in double', () => {
  expect(
    relativeError(
      lstsq(
        [
          [1, 1],
          [0, 1e-9],
          [0, 0],
        ],
        [1, 1, 0],
      ).x,
      [1 - 1e9, 1e9],
    ),
  ).toBeLessThan(1e-15);
});

test('a right-hand side that is orthogonal to the columns has the solution 0, without alarm', () => {
  const { x, report } = lstsq([[1], [1]], [1, -1]);
  expect([Math.abs(x[0]) < 1e-30, report.warnings, report.residualNorm]).toEqual([
    true,
    [],
    expect.closeTo(Math.SQRT2, 14),
  ]);
});

test('weights, covariance and tolerance', () => {
  const [a, b, weights] = [randomMatrix(9, 3, 1), randomMatrix(9, 1, 2), [4, 1, 0, 9, 1, 16, 1, 1, 0.25]];
  const weigh = (matrix) => mapEntries(matrix, (value, i) => value * Math.sqrt(weights[i]));
  const truth = exactSolution(weigh(a), weigh(b));
  const unscaled = exactSolution(product(transpose(weigh(a)), weigh(a)), identity(3));
  const variance = frobenius(difference(product(weigh(a), truth), weigh(b))) ** 2 / (8 - 3);
  const { x, covariance } = lstsq(a, b.flat(), { weights, covariance: true });
  expect(relativeError(x, truth)).toBeLessThan(1e-14);
  expect(
    relativeError(
      covariance.toArray(),
      mapEntries(unscaled, (value) => variance * value),
    ),
  ).toBeLessThan(1e-13);
  expect(relativeError(lstsq(a, b, { weights, covariance: 'unscaled' }).covariance.toArray(), unscaled)).toBeLessThan(
    1e-13,
  );

  const noisy = [
    [1, 0],
    [0, 1e-17],
  ];
  expect([rank(noisy), rank(noisy, { tolerance: 1e-12 }), nullSpace(noisy, { tolerance: 1e-12 }).cols]).toEqual([
    2, 1, 1,
  ]);
  expect(maxAbs(difference(lstsq(noisy, [2, 1], { tolerance: 1e-12 }).x, [2, 0]))).toBeLessThan(1e-15);
  expect(maxAbs(difference(pinv(noisy, { tolerance: 1e-12 }).data, [1, 0, 0, 0]))).toBeLessThan(1e-15);
});

test('nonnegative least squares meets the conditions of optimality', () => {
  const size = fc.integer({ min: 1, max: 25 });
  fc.assert(
    fc.property(size, size, fc.boolean(), anySeed, (m, n, degenerate, seed) => {
      const a = mapEntries(randomMatrix(m, n, seed), (value) => (degenerate ? Math.round(value) : value));
      const b = mapEntries(randomMatrix(m, 1, seed + 1), (value) => (degenerate ? wholeNumbers(value) : value));
      const { x } = lstsq(a, b.flat(), { nonnegative: true });
      const slopes = product(transpose(a), column(difference(b, product(a, column([...x]))))).flat();
      const tolerance = 1e-12 * (1 + maxAbs(x)) * m;
      expect(
        range(n).filter((j) => !(x[j] >= 0 && slopes[j] < tolerance && (x[j] === 0 || slopes[j] > -tolerance))),
      ).toEqual([]);
    }),
    seeded(runs),
  );
});

test('determinants within their estimates', () => {
  fc.assert(
    fc.property(side, anyGrading, anySeed, (n, bits, seed) => {
      const [rows, columns] = [randomScales(n, bits, seed), randomScales(n, bits, seed + 1)];
      const a = mapEntries(randomMatrix(n, n, seed), (value, i, j) => value * rows[i] * columns[j]);
      const truth = exact.solve(
        exact.matrix(a),
        build(n, 0, () => 0n),
      );
      const { logAbsDet, sign, report } = logDet(a);
      expect(sign).toBe(truth.sign);
      expect(Math.abs(logAbsDet - truth.logAbsDet)).toBeLessThan(report.errorEstimate + 1e-12);
      expect(det(a) / (truth.sign * Math.exp(truth.logAbsDet))).toBeCloseTo(1, 9);
    }),
    seeded(30),
  );
});

test('determinants that rounding would spoil are exact, or warn if the matrix is too large for that', () => {
  const i = (im) => ({ re: 0, im });
  expect(
    det(
      [
        [1e8, 1e8 + 1],
        [1e8 - 1, 1e8],
      ],
      { report: true },
    ),
  ).toMatchObject({ value: 1, report: { method: 'exact' } });
  expect(
    det([
      [1, 2, 3],
      [4, 5, 6],
      [7, 8, 9],
    ]),
  ).toBe(0);
  expect(
    det([
      [0, 0, 1],
      [i(1e8), i(1e8 + 1), 5],
      [1e8 - 1, 1e8, 7],
    ]),
  ).toEqual({ re: 0, im: 1 });
  expect(
    logDet([
      [1, 2],
      [2, 4],
    ]),
  ).toMatchObject({ logAbsDet: -Infinity, sign: 0 });
  expect(warnings).not.toHaveBeenCalled();
  expect(
    det(
      build(40, 40, (p, q) => p + q),
      { report: true },
    ).report.warnings,
  ).toEqual([expect.stringMatching(/no digit/)]);
});

test('entries near the ends of the range', () => {
  for (const scale of [1e300, 1e-300, 2 ** -1040]) {
    const a = [
      [2 * scale, scale],
      [scale, 3 * scale],
    ];
    for (const solver of [solve, lstsq])
      expect(relativeError(solver(a, [3 * scale, 4 * scale]).x, [1, 1])).toBeLessThan(1e-15);
    expect(logDet(a).logAbsDet).toBeCloseTo(Math.log(5) + 2 * Math.log(scale), 10);
    expectThrows(() => det(a), 'OVERFLOW', /use logDet/);
  }
  expect(
    inv([
      [1e300, 0],
      [0, 1e-300],
    ]).data.map((value, k) => value * [1e300, 1, 1, 1e-300][k]),
  ).toEqual(Float64Array.of(1e300 * (1 / 1e300), 0, 0, 1e-300 * (1 / 1e-300)));
  expect(solve([[1e300]], [1e-300]).report.digits).toBe(0);
});

test('zero, empty and 1×1 matrices', () => {
  expect([solve([], []).x.length, det([]), inv([]).rows, rank([]), solve([[4]], [2]).x[0]]).toEqual([0, 1, 0, 0, 0.5]);
  const zero = new Matrix(2, 3);
  expect([rank(zero), nullSpace(zero).cols, columnSpace(zero).cols, nullSpace(new Matrix(0, 2)).cols]).toEqual([
    0, 3, 0, 2,
  ]);
  expect(pinv(zero)).toEqual(new Matrix(3, 2));
  expect(lstsq(zero, [3, 4])).toMatchObject({ x: new Float64Array(3), report: { rank: 0, residualNorm: 5 } });
  expect(solve(identity(2), new Matrix(2, 0)).x).toEqual(new Matrix(2, 0));
});

test.each([
  [
    () =>
      inv([
        [1, 2, 3],
        [4, 5, 6],
        [7, 8, 9],
      ]),
    'SINGULAR',
    /rank is 2 of 3.*pinv/,
  ],
  [
    () =>
      solve(
        [
          [0.1, 0.2, 0.3],
          [0.4, 0.5, 0.6],
          [0.7, 0.8, 0.9],
        ],
        [0.6, 1.5, 2.4],
      ),
    'SINGULAR',
    /lstsq/,
  ],
  [() => solve([[0]], [0]), 'SINGULAR', /rank is 0/],
  [() => solve([[1, 2]], [1]), 'DIMENSION_MISMATCH', /square.*use lstsq/],
  [() => solve([[1]], [1, 2]), 'DIMENSION_MISMATCH', /b must have 1 entries/],
  [() => solve(identity(2), [null, 1]), 'INVALID_ARGUMENT', /b\[0\] must be a number/],
  [() => solve([[1]], [Number.NaN]), 'NON_FINITE', /b holds NaN/],
  [() => solve([[1e-300]], [1e300]), 'OVERFLOW', /solution/],
  [() => lstsq([[1]], [1], { weights: [-1] }), 'INVALID_ARGUMENT', /weights/],
  [() => lstsq([[1]], [1], { covariance: true }), 'INVALID_ARGUMENT', /more equations/],
  [() => lstsq([[1]], [[1, 2]], { nonnegative: true }), 'INVALID_ARGUMENT', /one vector/],
  [() => lstsq([[1]], [1], { rcond: 1e-3 }), 'INVALID_ARGUMENT', /unknown key 'rcond'/],
  [() => rank([[1]], { tolerance: -1 }), 'INVALID_ARGUMENT', /tolerance/],
])('refuses %s', expectThrows);

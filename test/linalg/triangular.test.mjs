import { cholesky, hilbert, ldl, logDet, lu, Matrix, matmul, qr, solve } from 'eigenforge';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  chain,
  embed,
  extract,
  hermitianPart,
  pick,
  randomEmbedded,
  scaleEmbedded,
  wholeNumbers,
} from '../support/complex.mjs';
import {
  difference,
  frobenius,
  identity,
  mapEntries,
  maxAbs,
  product,
  range,
  relativeError,
  transpose,
} from '../support/dense.mjs';
import { anyGrading, anyScalars, anySeed, randomScales } from '../support/grading.mjs';
import { describeEachKernels, expectThrows, seeded, spyOnWarnings, useThreads } from '../support/harness.mjs';
import { fixedPoint } from '../support/high-precision.mjs';

const exact = fixedPoint(700);
const side = fc.integer({ min: 1, max: 19 });

function expectToSolve(factorization, a, scalars, seed) {
  if (a.length > 16) return;
  const bScalars = seed % 2 ? 'complex' : 'real';
  const b = randomEmbedded(bScalars, a.length / 2, 2, seed);
  const { x, report } = factorization.solve(extract(b, bScalars));
  expect(relativeError(embed(x), exact.solve(exact.matrix(a), exact.matrix(b)).x)).toBeLessThan(
    Math.min(1e-8, 2 * report.errorEstimate),
  );
  const [mine, other] = [factorization.logDet(), logDet(extract(a, scalars))];
  expect(2 * mine.logAbsDet).toBeCloseTo(exact.solve(exact.matrix(a), exact.matrix(b)).logAbsDet, 8);
  expect(maxAbs(difference(embed([[mine.sign]]), embed([[other.sign]])))).toBeLessThan(1e-9);
}

describeEachKernels('triangular factorizations', () => {
  test.each(['partial', 'complete'])('lu with %s pivoting', (pivoting) => {
    fc.assert(
      fc.property(anyScalars, side, side, anySeed, (scalars, m, other, seed) => {
        const n = seed % 3 ? m : other;
        const a = randomEmbedded(scalars, m, n, seed);
        const factorization = lu(extract(a, scalars), { pivoting });
        const { l, u, rowOrder, columnOrder } = factorization;
        expect(relativeError(product(embed(l), embed(u)), pick(a, rowOrder, columnOrder))).toBeLessThan(1e-14);
        expect(maxAbs(l.data)).toBeLessThanOrEqual(scalars === 'real' ? 1 : Math.SQRT2);
        if (m === n) expectToSolve(factorization, a, scalars, seed);
      }),
      seeded(20),
    );
  });

  test.each(['bunch-parlett', 'rook', 'bunch-kaufman'])('ldl with %s pivoting', (pivoting) => {
    fc.assert(
      fc.property(anyScalars, side, fc.boolean(), anySeed, (scalars, n, hollow, seed) => {
        const a = hermitianPart(
          randomEmbedded(scalars, n, n, seed, (value, i, j) => (hollow && n > 1 && i === j ? 0 : value)),
        );
        const factorization = ldl(extract(a, scalars), { pivoting });
        const { l, d, order, inertia } = factorization;
        expect(relativeError(chain(embed(l), embed(d), transpose(embed(l))), pick(a, order, order))).toBeLessThan(
          1e-14,
        );
        const negative = exact.countBelow(exact.matrix(a), 1n << 400n) / 2;
        expect(inertia).toEqual({ positive: n - negative, negative, zero: 0 });
        expectToSolve(factorization, a, scalars, seed);
      }),
      seeded(15),
    );
  });

  test('Bunch–Parlett keeps L bounded on graded matrices, where Bunch–Kaufman does not', () => {
    const scales = randomScales(40, 100, 1);
    const a = extract(scaleEmbedded(hermitianPart(randomEmbedded('real', 40, 40, 1)), scales, scales), 'real');
    expect(maxAbs(ldl(a).l.data)).toBeLessThan(2.79);
    expect(maxAbs(ldl(a, { pivoting: 'bunch-kaufman' }).l.data)).toBeGreaterThan(1e6);
  });
});

describe.each(['none', 'diagonal'])('cholesky with pivoting: %s', (pivoting) => {
  test('reproduces each entry to its own scale', () => {
    fc.assert(
      fc.property(anyScalars, side, anyGrading, anySeed, (scalars, n, bits, seed) => {
        const inner = pivoting === 'none' || seed % 2 ? n + 3 : 1 + (seed % n);
        const [root, scales] = [
          randomEmbedded(scalars, n, inner, seed, (value) => Math.round(1000 * value) || 1),
          randomScales(n, bits, seed),
        ];
        const a = scaleEmbedded(product(root, transpose(root)), scales, scales);
        const factorization = cholesky(extract(a, scalars), { pivoting });
        const { l, order, rank } = factorization;
        const ordered = pick(a, order, order);
        const errors = mapEntries(
          product(embed(l), transpose(embed(l))),
          (value, i, j) => (value - ordered[i][j]) / Math.sqrt(ordered[i][i] * ordered[j][j]),
        );
        expect(maxAbs(errors)).toBeLessThan(1e-13);
        expect(rank).toBe(Math.min(n, inner));
        if (rank === n && bits < 100) expectToSolve(factorization, a, scalars, seed);
      }),
      seeded(30),
    );
  });

  test('refuses an indefinite matrix', () => {
    for (const a of [
      [
        [1, 2],
        [2, 1],
      ],
      [
        [0, 1],
        [1, 0],
      ],
      [[-1]],
      [
        [1, 0.9, -0.9],
        [0.9, 1, 0.9],
        [-0.9, 0.9, 1],
      ],
    ]) {
      expectThrows(() => cholesky(a, { pivoting }), 'NOT_POSITIVE_DEFINITE', /use ldl/);
    }
  });
});

test('complete pivoting on two threads gives the same bits as on one', () => {
  const n = 1600;
  const a = new Matrix(
    n,
    n,
    Float64Array.from({ length: n * n }, (_, k) => Math.sin((1 + (k % n)) * (1 + Math.floor(k / n)))),
  );
  const serial = [ldl(a), lu(a, { pivoting: 'complete' })];
  useThreads(2);
  for (const [k, threaded] of [ldl(a), lu(a, { pivoting: 'complete' })].entries()) {
    expect(Buffer.from(threaded.l.data.buffer).equals(Buffer.from(serial[k].l.data.buffer))).toBe(true);
    const b = matmul(a, new Matrix(n, 1, range(n)));
    expect(relativeError(threaded.solve(b).x.data, range(n))).toBeLessThan(1e-9);
  }
});

test('a subnormal pivot is a pivot', () => {
  const { l, u, rowOrder } = lu([
    [2 ** -1040, 2],
    [2 ** -1038, 1],
  ]);
  expect([rowOrder, l.get(1, 0), u.get(0, 0), u.get(1, 1)]).toEqual([[1, 0], 0.25, 2 ** -1038, 1.75]);
});

test('factoring a structured matrix rounds its entries, which the report allows for', () => {
  const b = range(10).map((i) => (-1) ** i);
  for (const factor of [lu, ldl, cholesky, qr]) {
    const { x, report } = factor(hilbert(10)).solve(b);
    expect(report.errorEstimate).toBeGreaterThan(relativeError(x, solve(hilbert(10), b).x));
  }
});

test('singular, zero and empty matrices factor, but do not solve', () => {
  spyOnWarnings();
  expect(
    ldl([
      [1, 1, 0],
      [1, 1, 0],
      [0, 0, -2],
    ]).inertia,
  ).toEqual({ positive: 1, negative: 1, zero: 1 });
  const root = randomEmbedded('real', 3, 2, 1, wholeNumbers);
  for (const a of [new Matrix(3, 3), extract(product(root, transpose(root)), 'real')]) {
    for (const factorization of [
      lu(a),
      lu(a, { pivoting: 'complete' }),
      ldl(a),
      cholesky(a, { pivoting: 'diagonal' }),
    ]) {
      expect(factorization.condition).toBeGreaterThan(1e15);
      expectThrows(() => factorization.solve([1, 2, 4]), 'SINGULAR', /singular/);
    }
  }
  for (const factor of [lu, ldl, cholesky])
    expect([factor([]).solve([]).x.length, factor([]).logDet()]).toEqual([0, { logAbsDet: 0, sign: 1 }]);
  expect(frobenius(lu(identity(2)).u.data)).toBe(Math.SQRT2);
});

test.each([
  [
    () =>
      ldl([
        [1, 2],
        [3, 4],
      ]),
    'INVALID_ARGUMENT',
    /symmetric/,
  ],
  [() => cholesky([[1, 2]]), 'DIMENSION_MISMATCH', /square/],
  [() => lu([[1, 2]]).solve([1]), 'DIMENSION_MISMATCH', /square/],
  [() => lu([[1]]).solve([1], { refin: true }), 'INVALID_ARGUMENT', /did you mean 'refine'/],
  [() => ldl([[1]], { pivoting: 'partial' }), 'INVALID_ARGUMENT', /'bunch-parlett', 'rook' or 'bunch-kaufman'/],
  [
    () =>
      ldl([
        [1.7e308, 1.7e308],
        [1.7e308, -1.7e308],
      ]),
    'OVERFLOW',
    /factor/,
  ],
])('refuses %s', expectThrows);

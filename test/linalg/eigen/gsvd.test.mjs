import { ComplexMatrix, gsvd, Matrix } from 'eigenforge';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { build, mapEntries, product, range } from '../../support/dense.mjs';
import { expectThrows, seeded } from '../../support/harness.mjs';
import { adjoint, expectNear, expectUnitary, jordanForm, multiply, randomEntries, shear } from './support.mjs';

function ofRank(rows, cols, rank, seed, isComplex, factor) {
  if (rows * cols * rank === 0) return new (isComplex ? ComplexMatrix : Matrix)(rows, cols);
  const { data } = multiply(randomEntries(rows, rank, seed, isComplex), randomEntries(rank, cols, seed + 1, isComplex));
  const parts = data.map((part) => part * factor);
  return isComplex
    ? new ComplexMatrix(rows, cols, parts)
    : new Matrix(
        rows,
        cols,
        parts.filter((_, k) => k % 2 === 0),
      );
}

test('factors pairs of any shape, rank and scale', () => {
  const sizes = fc.array(fc.nat(7), { minLength: 5, maxLength: 5 });
  const scales = fc.constantFrom([1, 1], [1e300, 1e290], [1e-290, 1e-280], [1e100, 1e-100], [1e-20, 1]);
  const property = fc.property(
    sizes,
    fc.nat(),
    fc.boolean(),
    scales,
    ([m, p, n, rankA, rankB], seed, isComplex, factors) => {
      const a = ofRank(m, n, rankA, seed, isComplex, factors[0]);
      const b = ofRank(p, n, rankB, seed + 2, isComplex, factors[1]);
      const { u, v, x, c, s, values, rank } = gsvd(a, b);
      expectUnitary(u);
      expectUnitary(v);
      expectNear(multiply(u, c, adjoint(x)), a);
      expectNear(multiply(v, s, adjoint(x)), b);
      expect(rank).toBe(Math.min(n, Math.min(m, rankA) + Math.min(p, rankB)));
      expect([...values]).toEqual([...values].sort((first, second) => second - first));
      expect(values.filter((value) => value === Infinity)).toHaveLength(rank - Math.min(p, n, rankB));
      for (const j of range(rank)) {
        const [cosine, sine] = [c, s].map(({ data, rows }) => Math.hypot(...data.subarray(j * rows, (j + 1) * rows)));
        expect(Math.hypot(cosine, sine)).toBeCloseTo(1, 14);
        expect(Math.atan2(cosine, sine)).toBeCloseTo(Math.atan(values[j]), 14);
      }
    },
  );
  fc.assert(property, seeded(200));
});

test('the estimates cover the errors of known values', () => {
  const property = fc.property(fc.integer({ min: 1, max: 4 }), fc.nat(25), fc.nat(), (n, steps, seed) => {
    // Four columns of a Hadamard matrix, over 2, are exactly orthonormal.
    const hadamard = build(4, n, (i, j) => ((i & j) % 3 === 0 ? 0.5 : -0.5));
    const truth = range(n).map((k) => 8 ** (1 - k));
    const x = shear(jordanForm(truth.map(() => [1, 1])), steps, seed, false);
    const { values, report } = gsvd(
      product(
        hadamard,
        mapEntries(x, (entry, i) => entry * truth[i]),
      ),
      x,
    );
    expect(values).toHaveLength(n);
    for (const k of range(n)) expect(Math.abs(values[k] - truth[k])).toBeLessThanOrEqual(report.valueErrors[k]);
    if (steps < 4) expect(report.digits).toBeGreaterThan(10);
  });
  fc.assert(property, seeded(100));
});

test('refuses unlike widths and values out of range', () => {
  expectThrows(() => gsvd([[1, 2]], [[1]]), 'DIMENSION_MISMATCH', /equally many columns/);
  expectThrows(() => gsvd([[1e300]], [[1e-300]]), 'OVERFLOW', /outside the range/);
});

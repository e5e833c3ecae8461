import { eig, qz } from 'eigenforge';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { build, identity, mapEntries, randomSource, range } from '../../support/dense.mjs';
import { expectThrows, seeded, spyOnWarnings } from '../../support/harness.mjs';
import {
  adjoint,
  diagonal,
  distance,
  entries,
  expectCovered,
  expectNear,
  expectUnitary,
  expectZeroBelow,
  jordanForm,
  multiply,
  norm,
  randomEntries,
  scaled,
  shear,
  valuesOf,
} from './support.mjs';

const pencils = fc
  .tuple(fc.nat(9), fc.nat(), fc.boolean(), fc.constantFrom([1, 1], [1e300, 1e290], [1e-290, 1], [1e100, 1e-100]))
  .map(([n, seed, isComplex, factors]) =>
    factors.map((factor, k) => mapEntries(randomEntries(n, n, seed + k, isComplex), (z) => scaled(z, factor))),
  );

/** An integer pencil with the given Jordan blocks, at Infinity too. */
function hiddenPencil(blocks, steps, seed) {
  const values = valuesOf(blocks);
  const form = jordanForm(blocks.map(([value, size]) => [value === Infinity ? 0 : value, size]));
  const unit = identity(values.length);
  const pick = (finite, infinite) => values.map((value, i) => (value === Infinity ? infinite : finite)[i]);
  return [pick(form, unit), pick(unit, form)].map((matrix) => shear(matrix, steps, seed, false));
}

test('qz is a unitary equivalence', () => {
  const property = fc.property(pencils, fc.constantFrom(undefined, 'complex'), ([a, b], output) => {
    const { s, t, q, z, alpha, beta, report } = qz(a, b, { output });
    expectUnitary(q);
    expectUnitary(z);
    expectZeroBelow(s, s.isComplex ? 0 : 1);
    expectZeroBelow(t, 0);
    expectNear(multiply(q, s, adjoint(z)), a);
    expectNear(multiply(q, t, adjoint(z)), b);
    entries(alpha).forEach((value, k) => {
      expect(beta[k]).toBeGreaterThan(0);
      if (s.isComplex || value.im === 0) expect(distance(s.get(k, k), value) + distance(t.get(k, k), beta[k])).toBe(0);
    });
    expect(report).toMatchObject({ singular: false, infinite: [] });
  });
  fc.assert(property, seeded(40));
});

test('eig solves A x = λ B x from both sides', () => {
  const property = fc.property(pencils, ([a, b]) => {
    const { values, alpha, beta, vectors, leftVectors, report } = eig(a, { b, left: true });
    const lambda = diagonal(entries(values));
    const scale = norm(a) + norm(b) * norm(lambda);
    expectNear(multiply(a, vectors), multiply(b, vectors, lambda), scale);
    expectNear(multiply(adjoint(leftVectors), a), multiply(lambda, adjoint(leftVectors), b), scale);
    expectNear(multiply(lambda, diagonal(beta)), diagonal(entries(alpha)));
    const [withA, withB] = [a, b].map((matrix) => multiply(adjoint(leftVectors), matrix, vectors));
    report.conditions.forEach((condition, k) => {
      const overlap = Math.hypot(distance(withA.get(k, k), 0), distance(withB.get(k, k), 0));
      expect((condition * overlap) / Math.hypot(norm(a), norm(b))).toBeCloseTo(1, 9);
    });
    expect(report.digits).toBeGreaterThan(8);
  });
  fc.assert(property, seeded(40));
});

test('error estimates cover defective and infinite eigenvalues', () => {
  spyOnWarnings();
  const value = fc.constantFrom(-2, 0, 1, 3, Infinity, { re: 1, im: 1 });
  const structures = fc.array(fc.tuple(value, fc.integer({ min: 1, max: 3 })), { minLength: 1, maxLength: 4 });
  const property = fc.property(structures, fc.nat(12), fc.nat(), (blocks, steps, seed) => {
    const [a, b] = hiddenPencil(blocks, steps, seed);
    for (const { values, report } of [eig(a, { b }), qz(a, b)]) {
      expect(report.singular).toBe(false);
      expectCovered(values, report.valueErrors, valuesOf(blocks));
    }
  });
  fc.assert(property, seeded(150));
});

test('infinite eigenvalues are flagged, come last, and cost the others no digits', () => {
  const spy = spyOnWarnings();
  for (const seed of range(10)) {
    const [a, b] = hiddenPencil(
      [
        [Infinity, 2],
        [2, 1],
        [Infinity, 1],
        [-1, 1],
      ],
      8,
      seed,
    );
    const { values, report } = eig(a, { b });
    expect(values.get(4, 0)).toEqual({ re: Infinity, im: 0 });
    expect(report).toMatchObject({ infinite: [2, 3, 4], singular: false, defective: true });
    expect(report.digits).toBeGreaterThan(9);
  }
  expect(eig([[1]], { b: [[0]] }).report.infinite).toEqual([0]);
  expect(eig(identity(3), { b: identity(3) }).report).toMatchObject({ defective: false, warnings: [] });
  expect(spy).not.toHaveBeenCalled();
});

test('singular pencils are flagged', () => {
  const spy = spyOnWarnings();
  // A Kronecker pair of 1×2 and 2×1 blocks, in which A and B share no null vector.
  const kronecker = [
    [
      [0, 1, 0],
      [0, 0, 0],
      [0, 0, 1],
    ],
    [
      [1, 0, 0],
      [0, 0, 1],
      [0, 0, 0],
    ],
  ];
  const sharedNullSpace = [
    jordanForm([
      [2, 1],
      [3, 1],
      [0, 1],
    ]),
    jordanForm([
      [1, 1],
      [1, 1],
      [0, 1],
    ]),
  ];
  for (const pencil of [kronecker, sharedNullSpace, [[[0]], [[0]]]]) {
    for (const seed of range(8)) {
      const [a, b] = pencil.map((matrix) => shear(matrix, 2 * seed, seed, false));
      for (const { report } of [eig(a, { b }), qz(a, b)]) {
        expect(report).toMatchObject({ singular: true, digits: 0 });
        expect(report.warnings).toContainEqual(expect.stringMatching(/pencil is singular/));
        expect(report.conditions ?? []).not.toContain(Number.NaN);
      }
    }
  }
  expect(spy).toHaveBeenCalledTimes(24);
});

test('eig balances a pencil whose rows and columns span 100 decades', () => {
  const blocks = range(5).map((k) => [k + 1, 1]);
  for (const seed of range(20)) {
    const random = randomSource(seed);
    const [rows, columns] = build(2, 5, () => 2 ** Math.round(166 * random()));
    const [a, b] = hiddenPencil(blocks, 10, seed).map((matrix) =>
      mapEntries(matrix, (x, i, j) => x * rows[i] * columns[j]),
    );
    const { values, report } = eig(a, { b });
    expectCovered(values, report.valueErrors, valuesOf(blocks));
    expect(report.digits).toBeGreaterThan(7);
  }
});

test('unlike shapes, separations and overflow are refused', () => {
  expectThrows(() => qz(identity(2), identity(3)), 'DIMENSION_MISMATCH', /b must be 2×2 as a is, but is 3×3/);
  expectThrows(() => eig([[1]], { b: [[1]], separations: true }), 'INVALID_ARGUMENT', /not computed for a pencil/);
  expectThrows(() => eig([[1e300]], { b: [[1e-300]] }), 'OVERFLOW', /an eigenvalue exceeds/);
});

test('qz converges on a circulant that makes its shifts cycle', () => {
  const a = [
    [1, 1, 0],
    [0, 1, 1],
    [1, 0, 1],
  ];
  const { s, t, q, z, values, report } = qz(a, identity(3));
  expectUnitary(z);
  expectNear(multiply(q, s, adjoint(z)), a);
  expectNear(multiply(q, t, adjoint(z)), identity(3));
  expectCovered(values, report.valueErrors, [2, ...[1, -1].map((sign) => ({ re: 0.5, im: sign * Math.sqrt(0.75) }))]);
});

test.each([1e-300, 1e-20, 1, 1e300])('the conditions of a pencil do not depend on the unit %d', (unit) => {
  const { report } = eig(diagonal([unit, 2 * unit]), { b: diagonal([2 * unit, -4 * unit]) });
  expect(report.condition).toBeCloseTo(Math.sqrt(5), 12);
  expect(report.conditioning).toBe('well');
});

import { hessenberg, schur } from 'eigenforge';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mapEntries, range } from '../../support/dense.mjs';
import { expectThrows, seeded, spyOnWarnings } from '../../support/harness.mjs';
import {
  adjoint,
  distance,
  entries,
  expectCovered,
  expectNear,
  expectUnitary,
  expectZeroBelow,
  HIDDEN_JORDAN_BLOCK,
  jordanForm,
  multiply,
  randomEntries,
  scaled,
  shear,
  valuesOf,
} from './support.mjs';

const matrices = fc
  .tuple(fc.nat(12), fc.nat(), fc.boolean(), fc.constantFrom(1, 1, 1, 0, 1e300, 1e-290))
  .map(([n, seed, isComplex, factor]) => mapEntries(randomEntries(n, n, seed, isComplex), (z) => scaled(z, factor)));

const REGIONS = {
  'left-half-plane': ({ re }) => re < 0,
  'right-half-plane': ({ re }) => re > 0,
  'inside-unit-circle': (z) => distance(z, 0) < 1,
  'outside-unit-circle': (z) => distance(z, 0) > 1,
};

test('hessenberg is a unitary similarity', () => {
  const property = fc.property(matrices, (a) => {
    const { h, q } = hessenberg(a);
    expectUnitary(q);
    expectZeroBelow(h, 1);
    expectNear(multiply(q, h, adjoint(q)), a);
  });
  fc.assert(property, seeded(40));
});

test('schur is a unitary similarity with the chosen eigenvalues first', () => {
  const regions = fc.constantFrom(undefined, ...Object.keys(REGIONS));
  const property = fc.property(matrices, fc.constantFrom(undefined, 'complex'), regions, (a, output, select) => {
    const { t, q, values, selected } = schur(a, { output, select });
    expect(t.isComplex).toBe(output === 'complex' || typeof a[0]?.[0] === 'object');
    expectUnitary(q);
    expectZeroBelow(t, t.isComplex ? 0 : 1);
    expectNear(multiply(q, t, adjoint(q)), a);
    entries(values).forEach((z, k) => {
      expect(t.get(k, k)).toEqual(t.isComplex ? z : z.re);
      if (!t.isComplex && k + 1 < t.rows) expect(t.get(k + 1, k) !== 0).toBe(z.im > 0);
      expect(k < selected).toBe(select !== undefined && REGIONS[select](z));
    });
  });
  fc.assert(property, seeded(100));
});

test('schur covers the errors of defective eigenvalues after reordering', () => {
  const blocks = [
    [2, 3],
    [-1, 2],
    [3, 1],
    [-4, 1],
  ];
  for (const seed of range(10)) {
    const { values, selected, report } = schur(shear(jordanForm(blocks), 15, seed), { select: 'left-half-plane' });
    expectCovered(values, report.valueErrors, valuesOf(blocks));
    expect(selected).toBe(3);
  }
});

test('schur says when the selection is in doubt, but does not warn the process', () => {
  const spy = spyOnWarnings();
  const { report } = schur(HIDDEN_JORDAN_BLOCK, { select: 'left-half-plane' });
  expect(report.warnings).toEqual([expect.stringMatching(/^no digit/), expect.stringMatching(/^3 .* either side/)]);
  expect(spy).not.toHaveBeenCalled();
});

test('schur refuses a real form of a complex matrix, and an unknown region', () => {
  expectThrows(() => schur([[{ re: 0, im: 1 }]], { output: 'real' }), 'INVALID_ARGUMENT', /must be 'complex'/);
  expectThrows(() => schur([[1]], { select: 'lhp' }), 'INVALID_ARGUMENT', /select must be 'left-half-plane'/);
});

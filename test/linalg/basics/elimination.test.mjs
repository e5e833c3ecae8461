import * as ef from 'eigenforge';
import * as promises from 'eigenforge/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mapEntries, product, randomMatrix, range } from '../../support/dense.mjs';
import { expectThrows, seeded } from '../../support/harness.mjs';
import { rows, vector } from './literal.mjs';

const sizes = fc.constantFrom(1, 1e300, 1e-300);
const normal = (m, n, seed, complex) => ef.randomMatrix(m, n, { seed, complex, distribution: 'normal' });
const distance = (x, y) => ef.norm(ef.subtract(x, y));

test('rotations and reflectors of small cases', () => {
  expect(ef.givens(3, 4)).toMatchObject({ c: 0.6, s: 0.8, r: 5 });
  expect(ef.givens(0, 0)).toMatchObject({ c: 1, s: 0, r: 0 });
  expect(ef.givens(0, 2).apply([1, 2, 3], -1, 0)).toEqual(vector(-3, 2, 1));
  expect(ef.householder([3, 4])).toMatchObject({ v: vector(1, 0.5), tau: 1.6, beta: -5 });
  expect(ef.householder([-2, 0])).toMatchObject({ v: vector(1, 0), tau: 0, beta: -2 });
  expect(ef.householder([0, 1]).apply([1.5e308, 1.5e308])).toEqual(vector(-1.5e308, -1.5e308));
});

test('rotations and reflectors are unitary and make their zeros', () => {
  const property = fc.property(
    fc.integer({ min: 1, max: 20 }),
    fc.nat(),
    fc.boolean(),
    sizes,
    (n, seed, complex, size) => {
      const [x, pair] = [n, 2].map((length) => ef.scale(normal(length, 1, seed, complex), size));
      const [h, g] = [ef.householder(x), ef.givens(pair.get(0, 0), pair.get(1, 0))];
      for (const [map, input, head] of [
        [h, x, h.beta],
        [g, pair, g.r],
      ]) {
        expect(distance(map.apply(input), ef.scale(ef.eye(input.rows, 1), head))).toBeLessThan(2e-15 * ef.norm(input));
        const q = map.apply(ef.eye(input.rows));
        expect(distance(ef.matmul(ef.adjoint(q), q), ef.eye(input.rows))).toBeLessThan(4e-15);
      }
    },
  );
  fc.assert(property, seeded(100));
});

test('echelon forms of small cases', async () => {
  const { matrix, ...rest } = await promises.rref(rows('0 1 2 3; 0 4 5 6; 0 7 8 9'));
  expect(rest).toEqual({ pivotColumns: [1, 2], rank: 2 });
  expect(distance(matrix, rows('0 1 0 -1; 0 0 1 2; 0 0 0 0'))).toBeLessThan(1e-14);
  expect(ef.rref(rows('0,1 2,0; 1,0 0,-2')).matrix.toArray()).toEqual(rows('1,0 0,-2; 0,0 0,0'));
  expect(ef.rref(rows('1e300 0; 0 1e-300')).matrix).toEqual(ef.eye(2));
  expect(ef.rref(rows('1 1; 1 1.001'), { tolerance: 0.01 }).rank).toBe(1);
  for (const zero of [ef.zeros(2, 3), ef.zeros(0, 2)])
    expect(ef.rref(zero)).toEqual({ matrix: zero, pivotColumns: [], rank: 0 });
});

test('recovers a known echelon form from mixed and graded rows', () => {
  const shape = fc.tuple(fc.subarray(range(12), { minLength: 1 }), fc.nat(5), fc.nat(), fc.constantFrom(0, 30));
  const property = fc.property(shape, ([pivots, extra, seed, grading]) => {
    const form = mapEntries(randomMatrix(pivots.length, 12, seed), (x, i, j) => {
      if (pivots.includes(j)) return j === pivots[i] ? 1 : 0;
      return j > pivots[i] ? x : 0;
    });
    const mixed = product(randomMatrix(pivots.length + extra, pivots.length, seed + 1), form);
    const { matrix, pivotColumns } = ef.rref(mapEntries(mixed, (x, i) => x * 10 ** (grading * (i - 8))));
    expect(pivotColumns).toEqual(pivots);
    expect(distance(matrix, ef.vstack([form, ef.zeros(extra, 12)]))).toBeLessThan(1e-11);
  });
  fc.assert(property, seeded(200));
});

test.each([
  [() => ef.givens(1, Number.NaN), 'NON_FINITE', /^b holds NaN/],
  [() => ef.givens(1.5e308, 1.5e308), 'OVERFLOW', /length/],
  [() => ef.givens(1, 1).apply([1, 2], 0, -2), 'INVALID_ARGUMENT', /another row/],
  [() => ef.householder([]), 'INVALID_ARGUMENT', /at least one/],
  [() => ef.householder([1, 2]).apply([1]), 'DIMENSION_MISMATCH', /2 entries/],
  [() => ef.rref([[1e-200, 1e200]]), 'OVERFLOW', /echelon form/],
  [() => ef.rref([[1]], { tolerance: -1 }), 'INVALID_ARGUMENT', /^tolerance/],
])('refuses case %#', expectThrows);

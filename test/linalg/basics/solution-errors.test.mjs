import * as ef from 'eigenforge';
import * as promises from 'eigenforge/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { build, mapEntries, randomMatrix, randomSource } from '../../support/dense.mjs';
import { expectThrows, seeded } from '../../support/harness.mjs';
import { fixedPoint } from '../../support/high-precision.mjs';
import { rows, vector } from './literal.mjs';

const precise = fixedPoint(600);
const columnOf = (x) => precise.matrix([...x].map((entry) => [entry]));

/** true − x, from the residual in high precision, so that it is not itself rounded against x. */
function errorOf(a, b, x) {
  const product = precise.product(precise.matrix(a), columnOf(x));
  return precise
    .solve(
      precise.matrix(a),
      mapEntries(columnOf(b), (value, i) => value - product[i][0]),
    )
    .x.flat();
}

test('a tiny residual does not hide a large error', async () => {
  const system = [rows('0.2161 0.1441; 1.2969 0.8648'), [0.144, 0.8642], [0.9911, -0.487]];
  const backward = await promises.backwardError(...system);
  expect(ef.norm(backward.residual) / 1e-8).toBeCloseTo(Math.SQRT2, 6);
  expect(backward.normwise).toBeLessThan(1e-8);
  // The error is 0.643 in the 2-norm, and 1.513 / 2 in the ∞-norm.
  const bound = await promises.forwardErrorBound(...system);
  expect(bound.relativeError).toBeGreaterThanOrEqual(1.513 / 2);
  expect(bound.normwise).toBeLessThan(4);
  expect(bound.componentwise[0]).toBeCloseTo(1.0089, 2);
  expect(bound.condition / (2.1617 * 1.513e8)).toBeCloseTo(1, 2);
});

test.each([1, 2 ** 500, 2 ** -600])('backward errors of a worked case, with A and x scaled by %d', (size) => {
  for (const phase of [1, { re: 0, im: 1 }]) {
    const a = ef.scale(ef.scale(rows('1 2; 0 4; 0 0'), size), phase);
    const errors = ef.backwardError(a, ef.scale([4 * size, size, 0], phase), [1, 1]);
    expect([errors.normwise, errors.componentwise]).toEqual([3 / 8, 3 / 5]);
    expect(errors.absolute / size).toBeCloseTo(Math.sqrt(10 / 3), 14);
  }
  expect(ef.backwardError([[size]], [0], [size])).toMatchObject({ normwise: 1, componentwise: 1 });
});

test('the bounds cover the true error, for exact and for uncertain data', () => {
  const cases = fc.record({
    n: fc.integer({ min: 1, max: 7 }),
    seed: fc.nat(),
    nearness: fc.constantFrom(1, 1e-5, 1e-11),
    grading: fc.constantFrom(1, 1e-6),
    noise: fc.constantFrom(0, 1e-10, 0.5),
    uncertainty: fc.constantFrom(0, 2 ** -46, 2 ** -20),
  });
  const property = fc.property(cases, ({ n, seed, nearness, grading, noise, uncertainty }) => {
    const random = randomSource(seed);
    const a = build(n, n, (i, j) => (1 + nearness * random()) * grading ** (i + (j % 2)));
    const b = a.map((row) => row[0] * random());
    const x = errorOf(
      a,
      b,
      b.map(() => 0),
    ).map((entry) => entry * (1 + noise * random()));
    const bound = ef.forwardErrorBound(a, b, x, { errorInA: uncertainty, errorInB: uncertainty });
    const disturb = (entry) => entry * (1 + 0.99 * uncertainty * Math.sign(random()));
    const error = errorOf(mapEntries(a, disturb), b.map(disturb), x);
    for (const [i, entry] of error.entries()) expect(bound.componentwise[i]).toBeGreaterThanOrEqual(Math.abs(entry));
    expect(bound.relativeError).toBeGreaterThanOrEqual(ef.norm(error, Infinity) / ef.norm(ef.add(x, error), Infinity));
    expect(bound.normwise).toBeGreaterThanOrEqual(bound.relativeError);
    if (nearness === 1 && grading === 1 && uncertainty === 0)
      expect(ef.norm(bound.componentwise, Infinity)).toBeLessThanOrEqual(1.01 * ef.norm(error, Infinity));
  });
  fc.assert(property, seeded(300));
});

test.each([1, 2 ** 990, 2 ** -990])('bounds the error of a complex system of size %d', (size) => {
  const integers = (cols, seed) => mapEntries(randomMatrix(5, cols, seed), (x) => Math.round(9 * x));
  const [a, x] = [
    ef.scale(ef.complex(integers(5, 1), integers(5, 2)), size),
    ef.complex(integers(1, 3), integers(1, 4)),
  ];
  const b = ef.exactMatmul(a, x);
  expect(ef.forwardErrorBound(a, b, x).relativeError).toBe(0);
  for (const bound of ef.forwardErrorBound(a, b, ef.add(x, { re: 0.75, im: 1 })).componentwise) {
    expect(bound).toBeGreaterThanOrEqual(1.25);
    expect(bound).toBeLessThan(1.26);
  }
});

test('proves nothing for a singular matrix, and handles zero and empty systems', () => {
  const nothing = { relativeError: Infinity, normwise: Infinity, condition: Infinity };
  for (const text of ['1 2 3; 4 5 6; 7 8 9', '1 1 1; 1 1 1; 0 0 0', '0 0 0; 0 0 0; 0 0 0'])
    expect(ef.forwardErrorBound(rows(text), [0, 0, 0], [0, 0, 0])).toMatchObject(nothing);
  expect(ef.forwardErrorBound([[1]], [1], [1], { errorInA: 1 }).componentwise).toEqual(vector(Infinity));
  expect(ef.forwardErrorBound([[1]], [0], [0]).relativeError).toBe(0);
  expect(ef.forwardErrorBound([[1]], [0], [1]).relativeError).toBe(Infinity);
  expect(ef.forwardErrorBound([], [], []).relativeError).toBe(0);
  expect(ef.backwardError([], [], [])).toEqual({ normwise: 0, componentwise: 0, absolute: 0, residual: vector() });
  expect(ef.backwardError([[0]], [2], [0])).toMatchObject({ normwise: 1, componentwise: 1, absolute: 2 });
});

test.each([
  [() => ef.backwardError([[1, 2]], [1], [1]), 'DIMENSION_MISMATCH', /x 2, but they have 1 and 1/],
  [() => ef.backwardError([[1e200]], [1], [1e200]), 'OVERFLOW', /residual/],
  [() => ef.forwardErrorBound([[1, 2]], [1], [1, 1]), 'DIMENSION_MISMATCH', /square/],
  [() => ef.forwardErrorBound([[1]], [1], [Number.NaN]), 'NON_FINITE', /^x holds/],
])('refuses case %#', expectThrows);

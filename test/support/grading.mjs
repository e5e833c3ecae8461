import fc from 'fast-check';
import { expect } from 'vitest';
import { SCALARS } from './complex.mjs';
import { randomMatrix, transpose } from './dense.mjs';

/** Powers of two, so that scaling is exact, spread at random over `bits`. */
export const randomScales = (count, bits, seed) =>
  randomMatrix(1, count, seed)[0].map((u) => 2 ** Math.round((bits * u) / 2));

export const anyScalars = fc.constantFrom(...SCALARS);
export const anyGrading = fc.constantFrom(0, 0, 10, 40, 150);
export const anySeed = fc.nat(1e6);

/**
 * Proves, by counting in high precision, that eigenvalue k of the symmetric `a` is within errors[k] of
 * values[k]. Each eigenvalue of `a` appears `copies` times, and `power` 2 compares squares.
 */
export function expectEigenvaluesWithin(exact, a, values, errors, { copies = 2, power = 1 } = {}) {
  const bound = (value, error) => {
    const edge = exact.fromNumber(value) + exact.fromNumber(error);
    return power === 1 ? edge : edge < 0n ? -exact.times(edge, edge) : exact.times(edge, edge);
  };
  for (const [k, value] of values.entries()) {
    const margin = errors[k] || 1e-150;
    expect(exact.countBelow(a, bound(value, -margin)), `below ${value} − ${margin}`).toBeLessThanOrEqual(copies * k);
    expect(exact.countBelow(a, bound(value, margin)), `below ${value} + ${margin}`).toBeGreaterThanOrEqual(
      copies * (k + 1),
    );
  }
}

/** The same for the singular values of an embedded matrix in high precision. */
export function expectSingularValuesWithin(exact, a, s, errors) {
  const tall = a.length >= a[0].length ? a : transpose(a);
  expectEigenvaluesWithin(exact, exact.product(transpose(tall), tall), s.toReversed(), errors.toReversed(), {
    power: 2,
  });
}

import { polyroots } from 'eigenforge';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range } from '../../support/dense.mjs';
import { expectThrows, seeded, spyOnWarnings } from '../../support/harness.mjs';
import { complex, distance, entries, expectCovered, plus, scaled, times } from './support.mjs';

/** The coefficients of Π(x − root), ascending. */
function expand(roots) {
  const zero = complex(0);
  const coefficients = roots.reduce(
    (c, root) => c.concat(zero).map((term, k) => plus(c[k - 1] ?? zero, times(term, scaled(complex(root), -1)))),
    [complex(1)],
  );
  return coefficients.every(({ im }) => im === 0) ? coefficients.map(({ re }) => re) : coefficients;
}

test('warns that the roots of the expanded Π(x − k) miss', () => {
  const spy = spyOnWarnings();
  const truth = range(20).map((k) => k + 1);
  const exact = truth.reduce((c, root) => c.concat(0n).map((term, k) => (c[k - 1] ?? 0n) - BigInt(root) * term), [1n]);
  const { roots, report } = polyroots(exact.map(Number));
  expect(Math.max(...entries(roots).map((z, k) => distance(z, k + 1)))).toBeGreaterThan(1e-4);
  expectCovered(roots, report.valueErrors, truth);
  expect(report.valueErrors[0]).toBeLessThan(1e-10);
  expect(report.digits).toBe(0);
  expect(spy).toHaveBeenCalledOnce();
});

test('the estimates cover simple and multiple roots at any scale', () => {
  spyOnWarnings();
  const part = fc.integer({ min: -5, max: 5 });
  const sets = fc.oneof(
    fc.array(part, { maxLength: 10 }),
    fc.array(fc.record({ re: part, im: part }), { maxLength: 10 }),
  );
  const property = fc.property(sets, fc.constantFrom(1, 2 ** 90, 2 ** -90), (integers, factor) => {
    const truth = integers.map((z) => scaled(z, factor));
    const { roots, report } = polyroots(expand(truth));
    expectCovered(roots, report.valueErrors, truth);
  });
  fc.assert(property, seeded(200));
});

test('keeps the digits of roots of very different sizes', () => {
  const truth = [1e-60, 1e-20, 1e-7, 1, 1e10, 1e50];
  const { roots, report } = polyroots(expand(truth));
  expectCovered(roots, report.valueErrors, truth);
  expect(report.digits).toBeGreaterThanOrEqual(13);
});

test('takes coefficients whose ratio overflows', () => {
  const { roots, report } = polyroots([-(2 ** 1000), 0, 2 ** -1000]);
  expectCovered(roots, report.valueErrors, [-(2 ** 1000), 2 ** 1000]);
  expect(report.digits).toBeGreaterThanOrEqual(14);
  expectThrows(() => polyroots([1e300, 1e-300]), 'OVERFLOW', /a root exceeds/);
});

test('finds the 100th roots of unity', () => {
  const { roots, report } = polyroots([-1, ...range(99).fill(0), 1]);
  const truth = range(100).map((k) => ({
    re: Math.cos((Math.PI * (k - 50)) / 50),
    im: Math.sin((Math.PI * (k - 50)) / 50),
  }));
  expectCovered(roots, report.valueErrors, truth);
  expect(report.digits).toBeGreaterThanOrEqual(12);
});

test('drops leading zeros, and gives zero roots exactly', () => {
  const { roots, report } = polyroots(Float64Array.of(0, 0, -2, 1, 0));
  expect(entries(roots)).toEqual([0, 0, 2].map(complex));
  expect(report).toMatchObject({ digits: 15, warnings: [] });
  expect(polyroots([7]).roots.rows).toBe(0);
});

test('refuses the zero polynomial and a huge degree', () => {
  for (const c of [[], [0, 0]]) expectThrows(() => polyroots(c), 'INVALID_ARGUMENT', /must hold a nonzero/);
  expectThrows(() => polyroots(new Float64Array(1802).fill(1)), 'TOO_LARGE', /degree 1801/);
});

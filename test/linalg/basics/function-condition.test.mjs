import { exactSum, functionCondition, implicitCondition, norm, probeSensitivity, subtract, trace } from 'eigenforge';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expectThrows, seeded, spyOnWarnings } from '../../support/harness.mjs';
import { rows } from './literal.mjs';

const spread = (least, most) => fc.integer({ min: 1000 * least, max: 1000 * most }).map((k) => 10 ** (k / 1000));

test.each([
  ['exp', Math.exp, Math.exp, spread(-20, 2)],
  ['log', Math.log, (x) => 1 / x, spread(-100, 100)],
  ['log near 1', Math.log, (x) => 1 / x, spread(-12, 0).map((d) => 1 + d)],
  ['sqrt', Math.sqrt, (x) => 0.5 / Math.sqrt(x), spread(-100, 100)],
  ['sin', Math.sin, Math.cos, spread(-3, 8)],
  ['a pole', (x) => 1 / (1 - x), (x) => 1 / (1 - x) ** 2, spread(-9, -1).map((d) => 1 - d)],
  ['an even pole', (x) => x ** -2, (x) => -2 * x ** -3, spread(-50, 3)],
])('differentiates %s within its estimate', (_, f, derivative, points) => {
  const property = fc.property(points, (x) => {
    const { jacobian, relative, report } = functionCondition(f, x);
    const unit = Math.max(Math.abs(derivative(x)), Math.abs(f(x)) / Math.max(1, x));
    expect(Math.abs(jacobian.get(0, 0) - derivative(x)) / unit).toBeLessThanOrEqual(report.errorEstimate);
    expect(report.digits).toBeGreaterThanOrEqual(3);
    if (f(x) !== 0) expect(relative).toBeCloseTo(Math.abs(jacobian.get(0, 0) * (x / f(x))), 1);
  });
  fc.assert(property, seeded(150));
});

test('measures functions of vectors, explicit and implicit', () => {
  const cancellation = functionCondition(([x, y]) => x - y, [1 + 2 ** -40, 1]);
  expect(cancellation.relative / 2 ** 41).toBeCloseTo(1, 8);
  expect(cancellation.conditioning).toBe('ill');
  expect(implicitCondition((x, y) => y * y - x, 4, 2).relative).toBeCloseTo(0.5, 8);
  // The roots 1 and 3 from their sum and product.
  const { jacobian, report } = implicitCondition(([s, p], [u, v]) => [u + v - s, u * v - p], [4, 3], [1, 3]);
  expect(norm(subtract(jacobian, rows('-0.5 0.5; 1.5 -0.5')), 2) / norm(jacobian, 2)).toBeLessThanOrEqual(
    report.errorEstimate,
  );
  expect(report.digits).toBeGreaterThan(7);
});

test('handles zeros, and warns at a kink', () => {
  expect(functionCondition(Math.log, 1).relative).toBe(Infinity);
  expect(functionCondition(Math.cos, 0)).toMatchObject({ absolute: 0, relative: 0 });
  expect(functionCondition(() => 0, [1, 2])).toMatchObject({ absolute: 0, relative: 0 });
  spyOnWarnings();
  expect(functionCondition(Math.abs, 0).report.digits).toBe(0);
});

test('the probe finds the condition number, and repeats', () => {
  const probe = probeSensitivity((x) => x ** 50, 2, { size: 1e-9 });
  expect(probe.condition).toBeCloseTo(50, 3);
  expect(probeSensitivity((x) => x ** 50, 2, { size: 1e-9, seed: probe.seed })).toEqual(probe);
  expect(new Set(probe.changes).size).toBe(8);
  const { condition } = probeSensitivity(exactSum, [1, -1 + 1e-8], { seed: 1, trials: 30 });
  expect(condition / 2e8).toBeCloseTo(1, 1);
  expect(probeSensitivity(trace, rows('0,1 0,0; 0,0 0,1'), { seed: 1, trials: 30 }).condition).toBeCloseTo(1, 1);
  expect(probeSensitivity((x) => x.fill(1), [0, 2], { seed: 1 }).condition).toBe(0);
});

test('the probe sees an unstable formula for a well-conditioned function', () => {
  const options = { seed: 1, size: 1e-14 };
  const x = 2 ** -17 + 2 ** -53; // 1 + x is halfway between two doubles.
  expect(probeSensitivity(Math.log1p, x, options).condition).toBeLessThan(1.1);
  expect(probeSensitivity((t) => Math.log(1 + t), x, options).condition).toBeGreaterThan(1000);
});

test.each([
  [() => functionCondition(1, 1), 'INVALID_ARGUMENT', /^f must be a function/],
  [() => functionCondition(Math.log, -1), 'NON_FINITE', /^f\(x\) holds NaN/],
  [() => functionCondition(Math.sqrt, 0), 'NON_FINITE', /both sides/],
  [() => functionCondition(() => {}, 1), 'INVALID_ARGUMENT', /^f\(x\) must be/],
  [() => implicitCondition((x) => [x, x], 0, 0), 'DIMENSION_MISMATCH', /must return 1/],
  [() => implicitCondition((x, y) => (y - 1) ** 2 - x, 0, 1), 'SINGULAR', /multiple root/],
  [() => implicitCondition((x, y) => (y - 1) ** 3 - x, 0, 1), 'SINGULAR', /multiple root/],
  [() => probeSensitivity((x) => Math.sqrt(x - 1), 1, { seed: 1 }), 'NON_FINITE', /result of f/],
  [() => probeSensitivity(Math.exp, 1, { size: 0 }), 'INVALID_ARGUMENT', /^size/],
])('refuses case %#', expectThrows);

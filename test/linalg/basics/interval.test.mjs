import { Interval, machine, nextDown, nextUp, ulp } from 'eigenforge';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expectThrows, seeded } from '../../support/harness.mjs';
import { exact, ONE } from './rational.mjs';

const { MAX_VALUE, MIN_VALUE } = Number;
const anyDouble = fc.double({ noNaN: true, noDefaultInfinity: true });
const ordinary = fc.oneof(fc.integer({ min: 1, max: 50 }), fc.integer({ min: 1 }).map(Math.tan));

test('steps between neighbouring doubles', () => {
  expect([nextUp(1), nextDown(1), nextUp(-1)]).toEqual([1 + 2 ** -52, 1 - 2 ** -53, -1 + 2 ** -53]);
  expect([nextUp(-0), nextDown(0), nextUp(MAX_VALUE), nextUp(-Infinity)]).toEqual([
    MIN_VALUE,
    -MIN_VALUE,
    Infinity,
    -MAX_VALUE,
  ]);
  expect([1, -3, 0, MAX_VALUE, Infinity].map(ulp)).toEqual([machine.epsilon, 2 ** -51, MIN_VALUE, 2 ** 971, Infinity]);
  expect(exact(machine.smallestNormal)).toBe(1n << 52n);
  expect(machine.unitRoundoff).toBe(2 ** -53);
  expectThrows(() => ulp(Number.NaN), 'INVALID_ARGUMENT', /^x must be a number/);
});

/** For each operation: the rounded result, and a BigInt with the sign of z minus the exact result. */
const OPERATIONS = {
  add: [(x, y) => x + y, (x, y, z) => z - x - y],
  subtract: [(x, y) => x - y, (x, y, z) => z - x + y],
  multiply: [(x, y) => x * y, (x, y, z) => z * ONE - x * y],
  divide: [(x, y) => x / y, (x, y, z) => (z * y - x * ONE) * y],
  sqrt: [Math.sqrt, (x, _, z) => z * z - x * ONE],
};

test.each(Object.keys(OPERATIONS))('%s encloses the exact result, tightly at ordinary sizes', (name) => {
  const [rounded, excess] = OPERATIONS[name];
  const check = (isTight) => (given, y) => {
    const x = name === 'sqrt' ? Math.abs(given) : given;
    fc.pre(Math.abs(rounded(x, y)) < MAX_VALUE);
    const { lower, upper } = new Interval(x)[name](y);
    const [below, above] = [lower, upper].map((z) => excess(exact(x), exact(y), exact(z)));
    expect(below <= 0n && above >= 0n).toBe(true);
    if (isTight) expect(upper).toBe(below === 0n || above === 0n ? lower : nextUp(lower));
  };
  fc.assert(fc.property(anyDouble, anyDouble, check(false)), seeded(500));
  fc.assert(fc.property(ordinary, ordinary, check(true)), seeded(500));
});

test('takes the extremes of wide intervals', () => {
  const [x, y] = [new Interval(-2, 3), new Interval(-8, -4)];
  const results = [x.add(y), x.subtract(y), x.multiply(y), x.divide(y), new Interval(0, 9).sqrt()];
  expect(results.join(' ')).toBe('[-10, -1] [2, 11] [-24, 16] [-0.75, 0.5] [0, 3]');
  expect([x.midpoint, x.radius, x.contains(3), x.contains(y)]).toEqual([0.5, 2.5, true, false]);
  expect(Interval.around(0.1).multiply(10).contains(1)).toBe(true);
  expect(new Interval(MAX_VALUE).midpoint).toBe(MAX_VALUE);
});

test('refuses what has no bounded result', () => {
  expectThrows(() => new Interval(2, 1), 'INVALID_ARGUMENT', /^upper must be at least/);
  expectThrows(() => new Interval(1).add('1'), 'INVALID_ARGUMENT', /operand/);
  expectThrows(() => new Interval(1).divide(new Interval(0, 1)), 'INVALID_ARGUMENT', /contains 0/);
  expectThrows(() => new Interval(-1, 1).sqrt(), 'INVALID_ARGUMENT', /negative/);
  expectThrows(() => new Interval(1e200).multiply(1e200), 'OVERFLOW', /interval/);
  expectThrows(() => new Interval(MAX_VALUE).add(1), 'OVERFLOW', /interval/);
});

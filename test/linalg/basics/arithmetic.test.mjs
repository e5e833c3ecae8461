import * as ef from 'eigenforge';
import * as promises from 'eigenforge/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { build, randomMatrix, transpose } from '../../support/dense.mjs';
import { expectThrows, seeded } from '../../support/harness.mjs';
import { rows, vector } from './literal.mjs';

const a = rows('1 2 3; 4 5 6');
const z = rows('1,2 3,4');
const big = 2 ** 1023;

test.each([
  ['slice', [a, { rows: [1, 1, -2], cols: { step: -2 } }], '6 4; 6 4; 3 1'],
  ['slice', [z, { cols: -1 }], '3,4'],
  ['slice', [rows('NaN Infinity'), { cols: Int32Array.of(1, 0) }], 'Infinity NaN'],
  ['tril', [a, {}], '1 0 0; 4 5 0'],
  ['tril', [a, { offset: -1 }], '0 0 0; 4 0 0'],
  ['triu', [a, { offset: 1 }], '0 2 3; 0 0 6'],
  ['triu', [z, { offset: -9 }], '1,2 3,4'],
  ['transpose', [z], '1,2; 3,4'],
  ['transpose', [[1, Number.NaN]], '1 NaN'],
  ['adjoint', [z], '1,-2; 3,-4'],
  ['reshape', [a, -1, 2], '1 2; 3 4; 5 6'],
  ['reshape', [a, 3, -1, { order: 'column-major' }], '1 5; 4 3; 2 6'],
  ['add', [a, a], '2 4 6; 8 10 12'],
  ['add', [z, 1], '2,2 4,4'],
  ['subtract', [[[1, 1]], z], '0,-2 -2,-4'],
  ['scale', [[[1, 2]], { re: 0, im: 2 }], '0,2 0,4'],
  ['hadamard', [z, z], '-3,4 -7,24'],
  ['hadamardQuotient', [rows('-3,4 -7,24'), z], '1,2 3,4'],
  ['hadamardQuotient', [rows(`${big},${big}`), { re: big, im: -big }], '0,1'],
  ['hadamardQuotient', [rows('5e-324,5e-324'), rows('5e-324,-5e-324')], '0,1'],
  ['kron', [rows('1 2; 3 4'), [[1, 10]]], '1 10 2 20; 3 30 4 40'],
  ['kron', [z, [1, 2]], '1,2 3,4; 2,4 6,8'],
])('%s, case %#, in both forms', async (name, args, expected) => {
  for (const entry of [ef, promises]) expect((await entry[name](...args)).toArray()).toEqual(rows(expected));
});

test('vectors give vectors', () => {
  expect([ef.row(a, -1), ef.column(a, 1), ef.flatten(a)]).toEqual([
    vector(4, 5, 6),
    vector(2, 5),
    vector(1, 2, 3, 4, 5, 6),
  ]);
  expect([ef.add([1, 2], vector(3, 4)), ef.kron([1, 2], [1, 10])]).toEqual([vector(4, 6), vector(1, 10, 2, 20)]);
  expect(ef.row(z, 0).toArray()).toEqual(rows('1,2; 3,4'));
});

test("ranges are those of an array's slice, with a step either way", () => {
  const end = fc.option(fc.integer({ min: -9, max: 9 }), { nil: undefined });
  const entries = [0, 1, 2, 3, 4, 5];
  const property = fc.property(end, end, fc.integer({ min: 1, max: 4 }), (start, stop, step) => {
    const expected = entries.slice(start, stop).filter((_, k) => k % step === 0);
    expect([...ef.slice(entries, { rows: { start, stop, step } })]).toEqual(expected);
    const mirror = (index) => (index === undefined ? index : -1 - index);
    const backward = { start: mirror(start), stop: mirror(stop), step: -step };
    expect([...ef.slice(entries.toReversed(), { rows: backward })]).toEqual(expected);
  });
  fc.assert(property, seeded(200));
});

test('transposes and multiplies every shape', () => {
  const side = fc.integer({ min: 1, max: 35 });
  const property = fc.property(side, side, (m, n) => {
    const [x, y] = [randomMatrix(m, n, m), randomMatrix(2, 3, n)];
    expect(ef.transpose(x).toArray()).toEqual(transpose(x));
    expect(ef.kron(y, x).toArray()).toEqual(
      build(2 * m, 3 * n, (i, j) => y[Math.floor(i / m)][Math.floor(j / n)] * x[i % m][j % n]),
    );
  });
  fc.assert(property, seeded(15));
});

test('handles empty matrices', () => {
  const empty = ef.zeros(0, 3);
  const results = [ef.add(empty, empty), ef.scale(empty, 2), ef.tril(empty), ef.slice(empty), ef.kron(empty, [[1]])];
  for (const result of [...results, ef.transpose(ef.zeros(3, 0)), ef.reshape([], 0, 3)]) expect(result).toEqual(empty);
  expect([ef.norm(empty, 2), ef.norm([], 3), ef.allClose(empty, empty)]).toEqual([0, 0, true]);
});

test.each([
  [[1, 1e-17], [1 + 1e-10, 0], {}, true],
  [[1e-20], [2e-20], {}, false],
  [[1e-20], [2e-20], { atol: 1e-8 }, true],
  [[1], [{ re: 1, im: 0.01 }], { rtol: 0.02 }, true],
  [[Infinity, 1], [Infinity, 1], {}, true],
  [[Infinity, 1], [Infinity, 2], {}, false],
  [[Infinity], [1], {}, false],
  [[Number.NaN], [Number.NaN], {}, false],
  [[big], [-big], { rtol: 1.9 }, false],
])('allClose(%j, %j, %j) is %s', (x, y, options, expected) => {
  expect(ef.allClose(x, y, options)).toBe(expected);
});

// The singular values of [[3, 0], [4, 5]] are 3√5 and √5.
test.each([
  [
    rows('3 0; -4 -5'),
    { 1: 7, 2: 3 * Math.sqrt(5), Infinity: 9, frobenius: Math.sqrt(50), max: 5, nuclear: 4 * Math.sqrt(5) },
  ],
  [[3, -4], { 1: 7, 2: 5, 3: Math.cbrt(91), 5000: 4, Infinity: 4, frobenius: 5 }],
])('norms of %j at any scale and phase', async (x, norms) => {
  for (const [name, expected] of Object.entries(norms)) {
    const kind = Number(name) || name;
    for (const size of [1, 1e300, 1e-300]) {
      for (const factor of [size, { re: 0.6 * size, im: 0.8 * size }])
        expect(ef.norm(ef.scale(x, factor), kind) / size / expected, `${name} ${size}`).toBeCloseTo(1, 14);
    }
  }
  expect(await promises.norm(x)).toBe(ef.norm(x, 'frobenius'));
});

test.each([
  [() => ef.add(a, [1, 2]), 'DIMENSION_MISMATCH', /a is 2×3 and b is 2×1/],
  [() => ef.add(a, [[1]]), 'DIMENSION_MISMATCH', /b is 1×1/],
  [() => ef.add([big], [big]), 'OVERFLOW', /the sum/],
  [() => ef.subtract([1], [Number.NaN]), 'NON_FINITE', /^b holds NaN/],
  [() => ef.scale(z, { re: big, im: big }), 'OVERFLOW', /the product/],
  [() => ef.scale(a, Infinity), 'NON_FINITE', /^factor/],
  [() => ef.scale(a, a), 'INVALID_ARGUMENT', /^factor/],
  [() => ef.hadamardQuotient([1, 0], [1, 0]), 'INVALID_ARGUMENT', /^b holds 0 at row 1/],
  [() => ef.kron([big], [2]), 'OVERFLOW', /Kronecker/],
  [() => ef.kron(ef.zeros(1e4, 100), ef.zeros(1e4, 100)), 'TOO_LARGE', /memory/],
  [() => ef.norm([big, big], 1), 'OVERFLOW', /the norm/],
  [() => ef.norm(ef.scale(ef.ones(2, 2), big), 2), 'OVERFLOW', /the norm/],
  [() => ef.norm(a, 3), 'INVALID_ARGUMENT', /^kind/],
  [() => ef.norm([1], 0.5), 'INVALID_ARGUMENT', /^kind/],
  [() => ef.norm([[Infinity]], 2), 'NON_FINITE', /^a holds/],
  [() => ef.slice(a, { rows: [2] }), 'INVALID_ARGUMENT', /^rows\[0\] must be a whole number from -2 to 1/],
  [() => ef.slice(a, { cols: { step: 0 } }), 'INVALID_ARGUMENT', /^cols.step/],
  [() => ef.row(ef.zeros(0, 1), 0), 'INVALID_ARGUMENT', /not empty/],
  [() => ef.reshape(a, 4, -1), 'DIMENSION_MISMATCH', /6 entries/],
])('refuses case %#', expectThrows);

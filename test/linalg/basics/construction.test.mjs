import * as ef from 'eigenforge';
import { expect, test } from 'vitest';
import { identity } from '../../support/dense.mjs';
import { expectThrows } from '../../support/harness.mjs';
import { rows, vector } from './literal.mjs';

const z = rows('1,2 3,4; 5,6 7,8');

test.each([
  [() => ef.zeros(1, 2), '0 0'],
  [() => ef.ones(2, 1), '1; 1'],
  [() => ef.ones(1, 2, { complex: true }), '1,0 1,0'],
  [() => ef.eye(2), '1 0; 0 1'],
  [() => ef.eye(3, 2, { complex: true }), '1,0 0,0; 0,0 1,0; 0,0 0,0'],
  [() => ef.fromFunction(2, 2, (i, j) => 10 * i + j), '0 1; 10 11'],
  [() => ef.fromFunction(1, 3, (_, j) => (j === 1 ? { re: 1, im: 2 } : 5)), '5,0 1,2 5,0'],
  [() => ef.diag([1, 2], { offset: -1 }), '0 0 0; 1 0 0; 0 2 0'],
  [() => ef.diag(ef.diag(z)), '1,2 0,0; 0,0 7,8'],
  [() => ef.hstack([ef.eye(2), [5, 6]]), '1 0 5; 0 1 6'],
  [() => ef.vstack([z, [5, 6]]), '1,2 3,4; 5,6 7,8; 5,0 6,0'],
  [
    () =>
      ef.block([
        [ef.eye(2), ef.ones(2, 1)],
        [[[7]], ef.zeros(1, 0), [[8, Number.NaN]]],
      ]),
    '1 0 1; 0 1 1; 7 8 NaN',
  ],
  [() => ef.complex([1, 2], [3, 4]), '1,3; 2,4'],
  [() => ef.complex([[1]]), '1,0'],
  [() => ef.real(z), '1 3; 5 7'],
  [() => ef.imag(z), '2 4; 6 8'],
  [() => ef.imag([[1]]), '0'],
  [() => ef.conj(z), '1,-2 3,-4; 5,-6 7,-8'],
  [() => ef.toeplitz([1, 2], [1, 3, 4]), '1 3 4; 2 1 3'],
  [() => ef.toeplitz([1, { re: 2, im: 3 }]), '1,0 2,-3; 2,3 1,0'],
  [() => ef.hankel([1, 2], [2, 3, 4]), '1 2 3; 2 3 4'],
  [() => ef.hankel([1, 2, 3]), '1 2 3; 2 3 0; 3 0 0'],
  [() => ef.companion([6, 0, -12, 2]), '6 0 -3; 1 0 0; 0 1 0'],
  [() => ef.companion([3, 2, { re: 0, im: 1 }]), '0,2 0,3; 1,0 0,0'],
  [() => ef.wilkinson(3), '1 1 0; 1 0 1; 0 1 1'],
  [() => ef.pascal(4), '1 1 1 1; 1 2 3 4; 1 3 6 10; 1 4 10 20'],
  [() => ef.inverseHilbert(3), '9 -36 30; -36 192 -180; 30 -180 180'],
])('builds case %#', (make, expected) => {
  expect(make().toArray()).toEqual(rows(expected));
});

test('gives real vectors as arrays, and empty results', () => {
  expect(ef.diag(rows('1 2 3; 4 5 6'), { offset: 1 })).toEqual(vector(2, 6));
  expect(ef.diagonal([[1]], { offset: -3 })).toEqual(vector());
  expect(ef.real(z[0])).toEqual(vector(1, 3));
  const empty = [
    ef.eye(0),
    ef.diag([]),
    ef.toeplitz([]),
    ef.hankel([]),
    ef.companion([1]),
    ef.pascal(0),
    ef.inverseHilbert(0),
  ];
  for (const a of empty) expect(a).toEqual(new ef.Matrix(0, 0));
  expect(ef.toeplitz([], [1, 2])).toEqual(new ef.Matrix(0, 2));
});

test('the integer matrices are exact, and finite up to their limits', () => {
  const multiple = 5354228880; // Of 1 to 23, so that this multiple of the Hilbert matrix is exact.
  const product = ef.exactMatmul(
    ef.inverseHilbert(12),
    ef.fromFunction(12, 12, (i, j) => multiple / (i + j + 1)),
  );
  expect(ef.hadamardQuotient(product, multiple).toArray()).toEqual(identity(12));
  expect(ef.pascal(29).get(28, 28)).toBe(7648690600760440);
  expect(ef.norm(ef.inverseHilbert(203), 'max')).toBeGreaterThan(Number.MAX_VALUE / 34);
  expect(ef.norm(ef.pascal(515), 'max')).toBeGreaterThan(Number.MAX_VALUE / 3.99);
});

test.each([
  ['uniform', false, [1 / 2, 1 / 3, 1 / 5]],
  ['normal', false, [0, 1, 3]],
  ['normal', true, [0, 1 / 2, 3 / 4]],
])('%s numbers (complex: %s) repeat and have their moments', (distribution, complex, moments) => {
  const draw = (seed) => ef.randomMatrix(201, 199, { seed, distribution, complex }).data;
  const data = draw(1);
  expect(ef.allClose(draw(1), data, { rtol: 0, atol: 0 })).toBe(true);
  expect([draw(2)[0], draw()[0]]).not.toContain(data[0]);
  const mean = (power) => data.reduce((sum, x) => sum + x ** power, 0) / data.length;
  for (const [k, power] of [1, 2, 4].entries())
    expect(Math.abs(mean(power) - moments[k])).toBeLessThan(4 * Math.sqrt(mean(2 * power) / data.length));
});

test.each([
  [() => ef.zeros(3), 'INVALID_ARGUMENT', /^cols must be/],
  [() => ef.ones(1e9, 1e9), 'TOO_LARGE', /memory/],
  [() => ef.randomMatrix(1, 1, { sead: 1 }), 'INVALID_ARGUMENT', /did you mean 'seed'/],
  [() => ef.fromFunction(1, 1, () => '1'), 'INVALID_ARGUMENT', /^entry\(0, 0\) must be/],
  [() => ef.diag(ef.real(ef.complex([1, 2]))), 'INVALID_ARGUMENT', /2×1.*diag\(flatten\(a\)\)/],
  [() => ef.diag([[1, 2]]), 'INVALID_ARGUMENT', /1×2.*diagonal\(a\)/],
  [() => ef.hstack(identity(2), identity(2)), 'INVALID_ARGUMENT', /hstack\(\[a, b\]\)/],
  [() => ef.vstack(identity(2), [1, 2]), 'INVALID_ARGUMENT', /vstack\(\[a, b\]\)/],
  [() => ef.hstack([]), 'INVALID_ARGUMENT', /one or more/],
  [() => ef.hstack([z, [1]]), 'DIMENSION_MISMATCH', /^blocks\[1\] has 1 rows/],
  [() => ef.block([[z], [z, z]]), 'DIMENSION_MISMATCH', /^blocks\[1\] has 4 columns/],
  [() => ef.complex([1], [1, 2]), 'DIMENSION_MISMATCH', /re is 1×1 and im is 2×1/],
  [() => ef.complex(z), 'INVALID_ARGUMENT', /must be real/],
  [() => ef.toeplitz([1], [2]), 'INVALID_ARGUMENT', /same entry/],
  [() => ef.hankel([1, 2], [1, 2]), 'INVALID_ARGUMENT', /same entry/],
  [() => ef.companion([1, 0]), 'INVALID_ARGUMENT', /highest power/],
  [() => ef.companion([1, Number.NaN]), 'NON_FINITE', /^coefficients\[1\]/],
  [() => ef.companion([1e200, 1e-200]), 'OVERFLOW', /exceeds/],
  [() => ef.pascal(516), 'OVERFLOW', /515/],
  [() => ef.inverseHilbert(204), 'OVERFLOW', /203/],
])('refuses case %#', expectThrows);

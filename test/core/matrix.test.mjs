import { Matrix, matmul } from 'eigenforge';
import { expect, test } from 'vitest';
import { expectThrows } from '../support/harness.mjs';

test('stores rows in column-major order', () => {
  const a = Matrix.from([[1, 2, 3], Float64Array.of(4, 5, 6)]);
  expect([a.rows, a.cols, a.get(1, 0)]).toEqual([2, 3, 4]);
  expect([...a.data]).toEqual([1, 4, 2, 5, 3, 6]);
  expect(a.set(0, 2, 9).toArray()).toEqual([
    [1, 2, 9],
    [4, 5, 6],
  ]);
});

test('shares a Float64Array, and copies anything else', () => {
  const data = Float64Array.of(1, 2);
  const a = new Matrix(1, 2, data);
  expect(a.data).toBe(data);
  expect(Matrix.from(a).data).not.toBe(data);
  expect(new Matrix(2, 1, [1, 2]).toArray()).toEqual([[1], [2]]);
  expect(new Matrix(1, 2).toArray()).toEqual([[0, 0]]);
});

test('may be empty', () => {
  expect(Matrix.from([])).toMatchObject({ rows: 0, cols: 0 });
  expect(Matrix.from([[], []])).toMatchObject({ rows: 2, cols: 0 });
});

test.each([
  [() => Matrix.from([[1, 2], [3]]), 'DIMENSION_MISMATCH', /rows\[1\] has 1 entries, but rows\[0\] has 2/],
  [() => Matrix.from([[1, '2']]), 'INVALID_ARGUMENT', /rows\[0\]\[1\] must be a number, but got '2'/],
  [() => Matrix.from([[1], null]), 'INVALID_ARGUMENT', /rows\[1\] must be a row/],
  [() => Matrix.from([new Array(2)]), 'INVALID_ARGUMENT', /missing/],
  [() => Matrix.from([1, 2]), 'INVALID_ARGUMENT', /array of rows/],
  [() => Matrix.from(), 'INVALID_ARGUMENT', /missing/],
  [() => new Matrix(-1, 2), 'INVALID_ARGUMENT', /rows must be a whole number/],
  [() => new Matrix(2, 1.5), 'INVALID_ARGUMENT', /cols must be a whole number/],
  [() => new Matrix(2, 2, [1, 2, 3]), 'DIMENSION_MISMATCH', /3 entries.*2×2.*4/],
  [() => new Matrix(1, 1, new Float32Array(1)), 'INVALID_ARGUMENT', /Float64Array/],
  [() => new Matrix(1e7, 1e7), 'TOO_LARGE', /800 TB/],
  [() => new Matrix(2, 2).get(2, 0), 'INVALID_ARGUMENT', /row index.*0 to 1.*2/],
  [() => new Matrix(2, 2).set(0, 0, '1'), 'INVALID_ARGUMENT', /value must be a number/],
])('refuses %s', expectThrows);

test('a matrix whose buffer has been transferred is refused', () => {
  const a = new Matrix(4, 4);
  structuredClone(a.data, { transfer: [a.data.buffer] });
  expectThrows(() => matmul(a, a), 'INVALID_ARGUMENT', /a is 4×4 but holds 0 numbers.*transferred/);
});

import { inspect } from 'node:util';
import { ComplexMatrix, Matrix } from 'eigenforge';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { build } from '../../support/dense.mjs';
import { expectThrows, readFixture, seeded } from '../../support/harness.mjs';

test('prints the shape and aligns the decimal points', () => {
  const a = Matrix.from(build(3, 2, (i, j) => [1, -22.5, 1 / 3, 1e-7, 1 + 1e-9, Number.NaN][2 * i + j]));
  expect(String(a)).toBe('Matrix 3×2 [\n  1         -22.5\n  0.333333    1e-7\n  1.00000   NaN\n]');
  expect(inspect(a)).toBe(String(a));
  expect(inspect({ a }, { depth: 0 })).toBe('{ a: [Matrix 3×2] }');
  expect(String(ComplexMatrix.from([[{ re: 10, im: -0.5 }], [2]]))).toBe('ComplexMatrix 2×1 [\n  10-0.5i\n   2+0i\n]');
  expect(String(new Matrix(0, 3))).toBe('Matrix 0×3 []');
});

test('leaves out the middle of a large matrix', () => {
  const lines = String(Matrix.from(build(100, 100, (i, j) => 100 * i + j))).split('\n');
  expect(lines).toHaveLength(21);
  expect(lines.at(-2).trim().split(/ +/).join(' ')).toBe('9900 9901 9902 9903 … 9996 9997 9998 9999');
});

test('prints a matrix whose buffer is gone, but does not store it', () => {
  const a = new Matrix(2, 2);
  structuredClone(a.data, { transfer: [a.data.buffer] });
  expect(inspect(a)).toBe('Matrix 2×2 (detached)');
  expectThrows(() => JSON.stringify(a), 'INVALID_ARGUMENT', /transferred/);
});

test('JSON keeps every double', () => {
  const property = fc.property(fc.array(fc.double(), { maxLength: 12 }), (values) => {
    const real = new Matrix(values.length, 1, values);
    const complex = new ComplexMatrix(1, values.length, [...values, ...values]);
    expect(Matrix.fromJSON(JSON.stringify(real))).toEqual(real);
    expect(ComplexMatrix.fromJSON(JSON.parse(JSON.stringify(complex)))).toEqual(complex);
  });
  fc.assert(property, seeded(100));
});

test('reads and writes version 1', () => {
  const [real, complex] = ['matrix', 'complex-matrix'].map((name) => readFixture(`formats/${name}-v1.json`));
  expect(Matrix.fromJSON(real).toArray()).toEqual([
    [1, Number.MIN_VALUE, Number.NaN, -Infinity],
    [0.1, -Number.MAX_VALUE, Infinity, -0],
  ]);
  expect(ComplexMatrix.fromJSON(complex).get(0, 1)).toEqual({ re: 0.5, im: -0 });
  expect(ComplexMatrix.fromJSON(real).get(1, 0)).toEqual({ re: 0.1, im: 0 });
  expect(Matrix.fromJSON(real).toJSON()).toEqual(real);
  expect(ComplexMatrix.fromJSON(complex).toJSON()).toEqual(complex);
});

test.each([
  [{ format: 'other' }, 'INVALID_ARGUMENT', /^format must be/],
  [{ formatVersion: 2 }, 'INVALID_ARGUMENT', /newer eigenforge/],
  [{ complex: true }, 'INVALID_ARGUMENT', /use ComplexMatrix.fromJSON/],
  [{ rows: 1e9, cols: 1e9 }, 'DIMENSION_MISMATCH', /data has 1 entries/],
  [{ rows: '1' }, 'INVALID_ARGUMENT', /^rows must be/],
  [{ data: [null] }, 'INVALID_ARGUMENT', /^data\[0\] must be/],
])('refuses JSON with %j', (change, code, message) => {
  expectThrows(() => Matrix.fromJSON({ ...new Matrix(1, 1).toJSON(), ...change }), code, message);
});

test('refuses text that is not a stored matrix', () => {
  expectThrows(() => Matrix.fromJSON('{'), 'PARSE_ERROR', /not valid JSON/);
  expectThrows(() => Matrix.fromJSON('[[1]]'), 'INVALID_ARGUMENT', /toJSON/);
});

import { ComplexMatrix, Matrix, matmul } from 'eigenforge';
import * as promises from 'eigenforge/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { embed, extract, randomEmbedded, SCALARS, wholeNumbers } from '../support/complex.mjs';
import { difference, mapEntries, maxAbs, product, randomMatrix } from '../support/dense.mjs';
import { describeEachKernels, expectThrows, seeded, useThreads } from '../support/harness.mjs';

/** Small integers multiply exactly in any order, so every entry must be equal. */
const integers = (rows, cols, seed) => mapEntries(randomMatrix(rows, cols, seed), (value) => Math.round(50 * value));

function expectExactProduct(rows, depth, cols, seed) {
  const [a, b] = [integers(rows, depth, seed), integers(depth, cols, seed + 1)];
  expect(maxAbs(difference(matmul(a, b).toArray(), product(a, b))), `${rows}×${depth}×${cols}`).toBe(0);
}

describeEachKernels('matmul', () => {
  test('is exact for every shape of the last tile', () => {
    for (let rows = 1; rows <= 74; rows++) {
      for (let cols = 1; cols <= 14; cols++) expectExactProduct(rows, 3, cols, rows);
    }
  });

  test('is exact on either side of the switch to OpenBLAS', () => {
    const side = fc.integer({ min: 1, max: 130 });
    fc.assert(fc.property(side, side, side, fc.nat(), expectExactProduct), seeded(25));
  });

  test('names a non-finite entry wherever it is', () => {
    for (let i = 0; i < 27; i++) {
      const b = new Matrix(27, 2).set(i, 1, i % 2 ? Number.NaN : -Infinity);
      expectThrows(
        () => matmul(new Matrix(1, 27), b),
        'NON_FINITE',
        new RegExp(`^b holds (NaN|-Infinity) at row ${i}, column 1`),
      );
    }
  });
});

test('finds a non-finite entry that only zeros multiply, in a large or a complex product', () => {
  const a = new Matrix(200, 200).set(199, 3, Infinity);
  expectThrows(() => matmul(a, new Matrix(200, 200)), 'NON_FINITE', /^a holds Infinity at row 199, column 3/);
  expectThrows(() => matmul(new ComplexMatrix(1, 200), a), 'NON_FINITE', /^b holds Infinity at row 199, column 3/);
  expectThrows(() => matmul(a, new Matrix(200, 0)), 'NON_FINITE', /^a holds/);
});

test('multiplies complex by real and by complex matrices', () => {
  const a = randomEmbedded('complex', 5, 4, 1, wholeNumbers);
  for (const scalars of SCALARS) {
    const b = randomEmbedded(scalars, 4, 3, 2, wholeNumbers);
    expect(maxAbs(difference(embed(matmul(extract(a, 'complex'), extract(b, scalars))), product(a, b)))).toBe(0);
  }
});

test('is exact on two threads', () => {
  useThreads(2);
  expectExactProduct(211, 190, 203, 1);
});

test('sums a long product over several calls', async () => {
  const [side, depth] = [1500, 1300];
  const a = new Matrix(
    side,
    depth,
    Float64Array.from({ length: side * depth }, (_, k) => Math.floor(k / side)),
  );
  const seen = [];
  const c = await promises.matmul(a, new Matrix(depth, side, new Float64Array(side * depth).fill(1)), {
    onProgress: (progress) => seen.push(progress),
  });
  expect(c.data.every((value) => value === (depth * (depth - 1)) / 2)).toBe(true);
  expect(seen.at(-1)).toEqual({ completed: depth, total: depth });
});

test('reads a matrix that starts inside a larger buffer, and leaves it alone', () => {
  const memory = Float64Array.of(9, 1, 3, 2, 4, 9);
  const a = new Matrix(2, 2, memory.subarray(1, 5));
  expect(matmul(a, a).toArray()).toEqual([
    [7, 10],
    [15, 22],
  ]);
  expect([...memory]).toEqual([9, 1, 3, 2, 4, 9]);
});

test('a vector on the right gives a vector', () => {
  expect(
    matmul(
      [
        [1, 2],
        [3, 4],
      ],
      [1, -1],
    ),
  ).toEqual(Float64Array.of(-1, -1));
  expect(matmul(new Matrix(30, 2), new Float64Array(2))).toEqual(new Float64Array(30));
});

test('handles empty operands', () => {
  expect(matmul(new Matrix(200, 0), new Matrix(0, 3))).toEqual(new Matrix(200, 3));
  expect(matmul(new Matrix(0, 4), new Matrix(4, 3))).toEqual(new Matrix(0, 3));
});

test('refuses unlike shapes and overflow', () => {
  expectThrows(() => matmul(new Matrix(2, 3), new Matrix(2, 3)), 'DIMENSION_MISMATCH', /a is 2×3 and b is 2×3/);
  expectThrows(() => matmul([[1e200]], [[1e200]]), 'OVERFLOW', /product exceeds/);
});

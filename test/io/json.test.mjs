import { ComplexMatrix, Matrix } from 'eigenforge';
import { readMatrices, readMatrix } from 'eigenforge/io';
import { expect, test } from 'vitest';
import { expectRejects } from '../support/harness.mjs';
import { fileWith, readRows, trickle, z } from './support.mjs';

const special = [[Number.NaN, -Infinity, -0]];

test.each([
  ['[[1, 2.5e0]]', [[1, 2.5]]],
  ['[1, 2]', [[1], [2]]],
  ['[]', []],
  ['[[], []]', [[], []]],
  ['[[1, {"im": 3, "re": 2}]]', [[z(1, 0), z(2, 3)]]],
  ['[[NaN, -Infinity, -0.0]]', special],
  ['\ufeff[ // one row\r\n [1, /* and */ 2,],\r\n]', [[1, 2]]],
  ['{"kind": "dense", "matrix": [[1, 2]], "b": [3]}', [[1, 2]]],
  ['{"title": "a \\"b\\"", "tags": ["x", null], "K": [[1, 2]]}', 'K'],
  [JSON.stringify(Matrix.from(special)), special],
  [JSON.stringify(ComplexMatrix.from([[z(1, 2)], [z(3, 4)]])), [[z(1, 2)], [z(3, 4)]]],
])('reads %s', async (text, wanted) => {
  const [options, expected] = typeof wanted === 'string' ? [{ name: wanted }, [[1, 2]]] : [{}, wanted];
  expect(await readRows('a.json', text, options)).toEqual(expected);
  expect((await readMatrix(trickle(text), options)).toArray()).toEqual(expected);
});

test('a matrix may bring its right-hand side', async () => {
  const { a, b } = await readMatrices(fileWith('a.json', '{"kind": "dense", "matrix": [[2]], "b": [3]}'));
  expect([a.toArray(), b.toArray()]).toEqual([[[2]], [[3]]]);
});

test.each([
  ['', /line 1: expected a value, but the file ends/],
  ['[[1, 2],\n [3]]', /line 2: row 2 has 1 entries, but row 1 has 2/],
  ['[[1, 2],\n 3]', /line 2: row 2 is not an array/],
  ['[[1,\n null]]', /line 2: an entry must be a number or \{ re, im \}, but is null/],
  ['[[[1]]]', /but is an array/],
  ['[{"re": 1}]', /but is an object with the keys/],
  ['[[1 2]]', /expected ',' or '\]', but got '2'/],
  ['[[1e999]]', /beyond the range/],
  ['[[1],\n[2', /line 2: .*the file ends/],
  ['[1] [2]', /expected the end of the file/],
  ['["1', /does not end/],
  ['{"a": [1], "a": [2]}', /'a' appears twice/],
  ['['.repeat(10_000), /nested more than/],
  ['7', /the matrix must be an array/],
  ['{"kind": "toeplitz"}', /kind must be 'dense'/],
  ['{"kind": "dense", "matrx": [[1]]}', /did you mean 'matrix'/],
  ['{"rows": 1, "cols": 2, "data": [1, 2]}', /order of its entries is unknown/],
  [JSON.stringify({ ...new Matrix(1, 1).toJSON(), rows: 1e9 }), /data has 1 entries/],
  [JSON.stringify({ ...new Matrix(1, 1).toJSON(), formatVersion: 2 }), /needs a newer eigenforge/],
])('refuses broken file %#', async (text, message) => {
  await expectRejects(readRows('a.json', text), 'PARSE_ERROR', message);
});

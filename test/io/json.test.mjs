import { join } from 'node:path';
import { ComplexMatrix, cauchy, hilbert, Matrix, svd, vandermonde } from 'eigenforge';
import { readMatrices, readMatrix, writeMatrix } from 'eigenforge/io';
import { expect, test } from 'vitest';
import { expectRejects, root, temporaryFolder } from '../support/harness.mjs';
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

test.each([
  ['{"kind": "hilbert", "n": 2}', [1, 1 / 2, 1 / 2, 1 / 3]],
  ['{"kind": "cauchy", "x": [1, 3], "y": [1], "rowScale": [1, 3], "columnScale": [2], "note": "x"}', [1, 1.5]],
  ['{"kind": "vandermonde", "x": [2, 3], "cols": 3}', [1, 1, 2, 3, 4, 9]],
])('reads %s', async (text, entries) => {
  const path = fileWith('a.json', text);
  expect([...(await readMatrix(path)).toDense().data]).toEqual(entries);
  expect([...(await readMatrix(path, { storage: 'dense' })).data]).toEqual(entries);
});

test('JSON keeps a structure, and with it the smallest singular values', async () => {
  const folder = temporaryFolder();
  const structured = [
    hilbert(30),
    cauchy([1, z(2, 1)], [3, 4], { rowScale: [5, 6] }),
    vandermonde([1, 2, 3], 2),
    hilbert(0),
  ];
  for (const [k, a] of structured.entries()) {
    await writeMatrix(join(folder, `${k}.json`), a);
    await writeMatrix(join(folder, `${k}.npy`), a);
    const read = await readMatrix(join(folder, `${k}.json`));
    expect(read.toJSON()).toEqual(a.toJSON());
    expect(svd(read).s).toEqual(svd(a).s);
    expect(await readMatrix(join(folder, `${k}.npy`))).toEqual(a.toDense());
  }
  const stored = await readMatrix(join(root, 'test/fixtures/formats/written-cauchy-v1.json'));
  expect(stored.toDense().toArray()).toEqual([[0.5], [0.75]]);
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
  ['{"kind": "cauchy", "x": [1], "y": [1], "rowscale": [2]}', /did you mean 'rowScale'/],
  ['{"kind": "cauchy", "x": [1]}', /y must be/],
  ['{"kind": "hilbert", "n": 1e12}', /n must be a whole number/],
  ['{"kind": "toeplitz"}', /kind must be 'dense'/],
  ['{"kind": "dense", "matrx": [[1]]}', /did you mean 'matrix'/],
  ['{"rows": 1, "cols": 2, "data": [1, 2]}', /order of its entries is unknown/],
  [JSON.stringify({ ...new Matrix(1, 1).toJSON(), rows: 1e9 }), /data has 1 entries/],
  [JSON.stringify({ ...new Matrix(1, 1).toJSON(), formatVersion: 2 }), /needs a newer eigenforge/],
])('refuses broken file %#', async (text, message) => {
  await expectRejects(readRows('a.json', text), 'PARSE_ERROR', message);
});

import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ComplexMatrix, Matrix } from 'eigenforge';
import { readMatrices, readMatrix, writeMatrices, writeMatrix } from 'eigenforge/io';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expectRejects, root, runNode, seeded, temporaryFolder } from '../support/harness.mjs';
import { fileWith, z } from './support.mjs';

const contents = ({ rows, cols, isComplex, data }) => ({ rows, cols, isComplex, data: [...data] });
const entry = fc.oneof(fc.double(), fc.constantFrom(0, -0, 1, 2, 1.234, 1e21, 5e-324, Number.NaN, Infinity, -Infinity));
const matrices = fc.tuple(fc.nat(4), fc.nat(4), fc.boolean()).chain(([rows, cols, isComplex]) => {
  const length = rows * cols * (isComplex ? 2 : 1);
  const numbers = fc.array(entry, { minLength: length, maxLength: length });
  return numbers.map((data) => new (isComplex ? ComplexMatrix : Matrix)(rows, cols, data));
});

test.each([
  ...['mtx', 'npy', 'npz', 'csv', 'tsv', 'txt', 'json', 'mtx.gz', 'npz.gz'].map((extension) => [extension, {}]),
  ['mtx', { layout: 'coordinate' }],
  ['npz', { compress: true }],
])('.%s %j gives back every shape and number', async (extension, options) => {
  const path = join(temporaryFolder(), `a.${extension}`);
  const survives = async (a) => {
    await writeMatrix(path, a, { ...options, overwrite: true });
    expect(contents(await readMatrix(path))).toEqual(contents(a));
  };
  await fc.assert(fc.asyncProperty(matrices, survives), seeded(30));
  await survives(new Matrix(3, 2, [0, 0.5, 0.5, 1, 0.5, 0.5])); // Its first row counts the columns.
});

test.each([
  ['symmetric', new Matrix(2, 2, [1, 2, 2, 0])],
  ['skew-symmetric', new Matrix(2, 2, [0, 2, -2, 0])],
  ['hermitian', new ComplexMatrix(2, 2, [1, 0, 2, 3, 2, -3, 4, 0])],
])('stores one triangle of a %s matrix, and of no other', async (symmetry, a) => {
  const folder = temporaryFolder();
  for (const layout of ['array', 'coordinate']) {
    const path = join(folder, `${layout}.mtx`);
    await writeMatrix(path, a, { layout, symmetry });
    expect(readFileSync(path, 'utf8')).toMatch(new RegExp(`^%%MatrixMarket matrix ${layout} \\w+ ${symmetry}\n`));
    expect(contents(await readMatrix(path))).toEqual(contents(a));
  }
  const other = new Matrix(2, 2, [0, 1, 2, 0]);
  await expectRejects(writeMatrix(join(folder, 'b.mtx.gz'), other, { symmetry }), 'INVALID_ARGUMENT', /not exactly/);
  expect(readdirSync(folder)).toHaveLength(2);
});

test.each(['npz', 'json'])('.%s holds several arrays by name', async (extension) => {
  const path = pathToFileURL(join(temporaryFolder(), `all.${extension}`));
  await writeMatrices(path, { u: [[1, 2]], σ: Float64Array.of(3, 4), w: [z(1, 2)], none: [] });
  expect(Object.entries(await readMatrices(path)).map(([name, a]) => [name, a.cols, a.toArray()])).toEqual([
    ['u', 2, [[1, 2]]],
    ['σ', 1, [[3], [4]]],
    ['w', 1, [[z(1, 2)]]],
    ['none', 1, []],
  ]);
});

test('never overwrites unasked, even in a race, and leaves nothing behind', async () => {
  const path = fileWith('a.csv', 'precious');
  await expectRejects(writeMatrix(path, [[1]]), 'FILE_ERROR', /exists; .*overwrite/);
  expect(readFileSync(path, 'utf8')).toBe('precious');

  const contested = join(dirname(path), 'b.csv');
  const outcomes = await Promise.allSettled([0, 1, 2].map((k) => writeMatrix(contested, [[k]])));
  const winners = outcomes.flatMap(({ status }, k) => (status === 'fulfilled' ? [[k]] : []));
  expect((await readMatrix(contested)).toArray()).toEqual(winners);
  expect(readdirSync(dirname(path)).sort()).toEqual(['a.csv', 'b.csv']);
});

test('writes the matrix as it was at the call', async () => {
  const path = join(temporaryFolder(), 'a.npy');
  const a = Matrix.from([[1]]);
  const written = writeMatrix(path, a);
  a.set(0, 0, 2);
  await written;
  expect((await readMatrix(path)).get(0, 0)).toBe(1);
});

test('names what is wrong with a call', async () => {
  const at = (name) => join(temporaryFolder(), name);
  await expectRejects(readMatrix(at('no.csv')), 'FILE_ERROR', /cannot read .*no such file/);
  await expectRejects(readMatrix(temporaryFolder()), 'FILE_ERROR', /cannot read .*directory/);
  await expectRejects(readMatrix(7), 'INVALID_ARGUMENT', /path must be/);
  await expectRejects(readMatrix('a', { delimeter: ',' }), 'INVALID_ARGUMENT', /did you mean 'delimiter'/);
  await expectRejects(readMatrix('a', { delimiter: '.' }), 'INVALID_ARGUMENT', /delimiter must be/);
  await expectRejects(writeMatrix(at('no/a.csv'), [[1]]), 'FILE_ERROR', /cannot write .*no such file/);
  await expectRejects(writeMatrix(at('a.xls'), [[1]]), 'INVALID_ARGUMENT', /which format/);
  await expectRejects(writeMatrix(at('a.csv'), [[1]], { layout: 'array' }), 'INVALID_ARGUMENT', /option of .mtx/);
  await expectRejects(writeMatrix(at('a.csv'), [[1], [1, 2]]), 'DIMENSION_MISMATCH', /equally long/);
  await expectRejects(writeMatrices(at('a.csv'), { a: [1] }), 'INVALID_ARGUMENT', /only one matrix/);
  await expectRejects(writeMatrices(at('a.npz'), { '../a': [1] }), 'INVALID_ARGUMENT', /cannot name an array/);
});

test('files of the first release still open', async () => {
  const sample = (name) => readMatrix(join(root, 'test/fixtures/formats', name));
  for (const extension of ['csv', 'json', 'mtx', 'npz'])
    expect((await sample(`written-v1.${extension}`)).toArray()).toEqual([[z(0.1, -0), z(-Infinity, Number.NaN)]]);
  expect(contents(await sample('written-empty-v1.csv'))).toEqual(contents(new ComplexMatrix(0, 3)));
});

test('import and require give the same functions', async () => {
  const program = `import('eigenforge/io').then((io) => console.log(io.readMatrix === require('eigenforge/io').readMatrix))`;
  expect((await runNode(['-e', program])).stdout).toBe('true\n');
});

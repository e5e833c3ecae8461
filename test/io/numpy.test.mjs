import { createReadStream, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { readMatrices, readMatrix } from 'eigenforge/io';
import { expect, test } from 'vitest';
import { ZipFile } from 'yazl';
import { mapEntries } from '../support/dense.mjs';
import { expectRejects, root } from '../support/harness.mjs';
import { fileWith, readRows, trickle, z } from './support.mjs';

// NumPy wrote these two, with savez_compressed and savez.
const dtypes = join(root, 'test/fixtures/files/numpy-dtypes.npz');
const stored = join(root, 'test/fixtures/files/numpy-stored.npz');

function npy(descr, shape, values = new Float64Array(), version = 1) {
  const header = `{'descr': ${descr}, 'fortran_order': False, 'shape': ${shape}, }\n`;
  const length = Buffer.alloc(version === 1 ? 2 : 4);
  length.writeUInt16LE(header.length);
  const parts = [Buffer.from('\x93NUMPY', 'latin1'), [version, 0], length, header, values.buffer];
  return Buffer.concat(parts.map((part) => Buffer.from(part)));
}

function zip64(files) {
  const zip = new ZipFile();
  for (const [name, bytes] of files) zip.addBuffer(bytes, name, { forceZip64Format: true });
  zip.end({ forceZip64Format: true });
  return buffer(zip.outputStream);
}

test('reads every dtype in both orders and byte orders', async () => {
  const arrays = Object.entries(await readMatrices(dtypes));
  expect(arrays).toHaveLength(52);
  const base = [
    [1, 0, 3],
    [4, 5, 6],
  ];
  for (const [name, a] of arrays) {
    const entry = (x) => ({ u: x, c: z(x - 3, x / 2) })[name[0]] ?? x - 3;
    expect(a.toArray(), name).toEqual(mapEntries(base, entry));
  }
});

test('reads booleans, vectors, scalars and the edges of float16 and uint64, also from a stream', async () => {
  const arrays = await readMatrices(createReadStream(stored));
  expect(Object.fromEntries(Object.entries(arrays).map(([name, a]) => [name, [a.cols, ...a.data]]))).toEqual({
    flags: [3, 0, 1, 0, 1, 0, 1],
    vector: [1, 1.5, 2.5],
    scalar: [1, 7],
    half: [1, 2 ** -24, 65504, -0, Infinity, Number.NaN, 1365 / 4096],
    big: [1, 2 ** 63, 2 ** 53],
  });
});

test('picks an array by name, and never by guessing', async () => {
  expect((await readMatrix(stored, { name: 'scalar' })).toArray()).toEqual([[7]]);
  await expectRejects(readMatrix(stored), 'INVALID_ARGUMENT', /holds 5 arrays; pass \{ name: NAME \} with 'flags', /);
  await expectRejects(readMatrix(stored, { name: 'x' }), 'INVALID_ARGUMENT', /no array named 'x'/);
});

test.each([1, 2, 3])('reads version %i, plain, gzipped, in zip64 and byte by byte', async (version) => {
  const bytes = npy("'<f8'", '(1L, 2L)', Float64Array.of(1, 2), version);
  for (const content of [bytes, gzipSync(bytes), await zip64([['x.npy', bytes]])]) {
    expect(await readRows('data', content)).toEqual([[1, 2]]);
    expect((await readMatrix(trickle(content))).toArray()).toEqual([[1, 2]]);
  }
});

test('transposes a C-order array that spans several blocks', async () => {
  const values = Float64Array.from({ length: 2 * 301 * 97 }, (_, k) => k);
  const a = await readMatrix(fileWith('a.npy', npy("'<c16'", '(301, 97)', values)));
  expect(a.toArray().flatMap((row) => row.flatMap(({ re, im }) => [re, im]))).toEqual([...values]);
});

test.each([
  [npy("'|O'", '(1,)'), /pickled Python objects/],
  [npy("[('x', '<f8')]", '(1,)'), /named fields/],
  [npy("'<U3'", '(1,)'), /dtype '<U3'/],
  [npy("'<f16'", '(1,)'), /dtype '<f16'/],
  [npy("'<f8'", '(1, 1, 1)'), /3 dimensions/],
  [npy("'<f8'", '(-1,)'), /header is not valid/],
  [npy("'<f8'", '(1,)', Float64Array.of(1), 4), /version 4/],
  [npy("'<f8'", '(1,)').subarray(0, 20), /ends inside its header/],
  [npy("'<f8'", '(2,)', Float64Array.of(1)), /ends after 8 of the 16 bytes/],
  [npy("'<f8'", '(1,)', Float64Array.of(1, 2)), /more in it than/],
  [npy("'<f8'", '(100000, 100000)'), /more than the file holds/],
  [npy("'<i8'", '(2,)', BigInt64Array.of(1n, 2n ** 53n + 1n)), /entry \(1, 0\), .*cannot hold .* 9007199254740993/],
])('refuses bad array %#, also inside gzip and zip', async (bytes, message) => {
  for (const content of [bytes, gzipSync(bytes), await zip64([['x.npy', bytes]])])
    await expectRejects(readRows('a.npy', content), 'PARSE_ERROR', message);
});

test('refuses archives that are damaged, cut short or of another kind', async () => {
  const bytes = readFileSync(stored);
  await expectRejects(readRows('a.npz', bytes.subarray(0, 500)), 'PARSE_ERROR', /not an intact .npz/);
  bytes[bytes.indexOf(Buffer.from(Float64Array.of(1.5).buffer))] ^= 1;
  await expectRejects(readRows('a.npz', bytes, { name: 'vector' }), 'PARSE_ERROR', /checksum is wrong/);
  await expectRejects(readRows('a.xlsx', await zip64([['book.xml', bytes]])), 'PARSE_ERROR', /save it as CSV/);
});

test.each([{ columns: [0] }, { skipRows: 1 }, { header: true }, { rowLabels: true }])(
  'refuses to ignore %j outside text in columns',
  async (options) => {
    for (const content of [npy("'<f8'", '(1, 2)', Float64Array.of(1, 2)), '[[1, 2]]']) {
      await expectRejects(readRows('a', content, options), 'INVALID_ARGUMENT', /only to text in columns/);
      expect(await readRows('a', content, { decimal: ',', header: false })).toEqual([[1, 2]]);
    }
  },
);

test("says what to do with SciPy's sparse archive", async () => {
  const array = npy("'<f8'", '(1,)', Float64Array.of(1));
  const names = ['indices', 'indptr', 'format', 'shape', 'data'];
  const archive = await zip64(names.map((name) => [`${name}.npy`, array]));
  await expectRejects(readRows('a.npz', archive), 'PARSE_ERROR', /save_npz.*mmwrite/);
});

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { ComplexMatrix } from 'eigenforge';
import { readMatrix } from 'eigenforge/io';
import { expect, test } from 'vitest';
import { expectRejects, root } from '../support/harness.mjs';
import { readRows, z } from './support.mjs';

const market = (header, body) => `%%MatrixMarket matrix ${header}\n${body.replaceAll('/', '\n')}\n`;
const square = (a, b, c, d) => [
  [a, b],
  [c, d],
];

test.each([
  ['array real general', '2 2/1/2/3/4', square(1, 3, 2, 4)],
  ['array double symmetric', '2 2/1D0/\u22122/3', square(1, -2, -2, 3)],
  ['array integer skew-symmetric', '2 2/5', square(0, -5, 5, 0)],
  ['array complex hermitian', '2 2/1 0/2 3/4 0', square(z(1, 0), z(2, -3), z(2, 3), z(4, 0))],
  ['array complex symmetric', '2 2/1 1/2 3/4 0', square(z(1, 1), z(2, 3), z(2, 3), z(4, 0))],
  ['coordinate complex skew-symmetric', '2 2 1/2 1 2 3', square(z(0, 0), z(-2, -3), z(2, 3), z(0, 0))],
  ['coordinate complex hermitian', '2 2 1/1 2 2 3', square(z(0, 0), z(2, 3), z(2, -3), z(0, 0))],
  ['coordinate pattern symmetric', '% note//2 2 2/1 1/2 1', square(1, 1, 1, 0)],
  ['Coordinate REAL General', '2 2 3/1 2 1.5/1 2 2/2 2 -0', square(0, 3.5, 0, -0)],
  ['coordinate real general', '1 2 0', [[0, 0]]],
])('reads %s, also gzipped and under any name', async (header, body, expected) => {
  const text = market(header, body);
  expect(await readRows('a.mtx', text)).toEqual(expected);
  expect(await readRows('a.txt', gzipSync(`\ufeff${text.replaceAll('\n', '\r\n')}`))).toEqual(expected);
});

test.each([
  ['array real', '1 1/1', /line 1: a banner such as/],
  ['array real diagonal', '1 1/1', /line 1: the banner has 'diagonal'/],
  ['array pattern general', '1 1', /line 1: a pattern must/],
  ['array real general', '% only', /ends before its line of sizes/],
  ['array real general', '2 -2', /line 2: expected the numbers of rows and columns/],
  ['array real symmetric', '2 3', /line 2: .*must be square/],
  ['array real general', '2 2/1 2/3 4', /line 3: expected "value"/],
  ['array real general', '2 2/1/2/3', /line 5: the file ends after 3 of the 4 entries/],
  ['array real general', '1 1/1/2', /line 4: there are more entries/],
  ['array real general', '1 1/1,5', /line 3: '1,5' is not a number/],
  ['array integer general', '1 1/1.5', /line 3: the banner announces integers/],
  ['array integer general', '1 1/9007199254740993', /line 3: a double cannot hold/],
  ['array complex hermitian', '1 1/1 1', /line 3: .*must be real/],
  ['coordinate real general', '2 2 1/0 1 1', /line 3: the row must be a whole number from 1 to 2/],
  ['coordinate real general', '2 2 1/1 3 1', /line 3: the column must/],
  ['coordinate real skew-symmetric', '2 2 1/1 1 1', /line 3: .*must be zero/],
  ['coordinate real symmetric', '2 2 2/2 1 1/1 2 1', /line 4: both \(1, 2\) and \(2, 1\)/],
  ['array real general', '100000 100000/1', /line 2: .*more than the file holds/],
  ['coordinate real general', '2 2 99999999999/1 1 1', /line 2: .*more than the file holds/],
])('refuses %s with %s', async (header, body, message) => {
  const text = market(header, body);
  await expectRejects(readRows('a.mtx', text), 'PARSE_ERROR', message);
  await expectRejects(readRows('a.mtx.gz', gzipSync(text)), 'PARSE_ERROR', message);
});

test('refuses sizes that memory cannot hold, and a damaged gzip', async () => {
  const sparse = (sizes) => market('coordinate real general', `${sizes} 1/1 1 1`);
  await expectRejects(
    readRows('a.mtx', sparse('9000000 9000000')),
    'TOO_LARGE',
    /stored densely, needs at least 648 TB/,
  );
  await expectRejects(readRows('a.mtx', sparse('1 3000000000')), 'TOO_LARGE', /limit is 2147483647/);
  await expectRejects(readRows('a.gz', gzipSync(sparse('1 1')).subarray(0, -6)), 'PARSE_ERROR', /damaged or cut short/);
});

const folder = join(root, '../shared/reference/matrix-market');

test.skipIf(!existsSync(folder))('reads every file of the reference collection as SciPy does', async () => {
  const { files } = JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8'));
  expect(files.length).toBeGreaterThan(0);
  for (const { file, rows, cols, field, ...expected } of files) {
    const a = await readMatrix(join(folder, file));
    expect([a.rows, a.cols, a.isComplex], file).toEqual([rows, cols, field === 'complex']);
    const { data } = ComplexMatrix.from(a);
    const sums = { frobenius: 0, sumReal: 0, sumImag: 0, rowWeightedSumReal: 0, rowWeightedSumImag: 0 };
    for (let k = 0; k < rows * cols; k++) {
      const [re, im, row] = [data[2 * k], data[2 * k + 1], (k % rows) + 1];
      sums.frobenius += re * re + im * im;
      sums.sumReal += re;
      sums.sumImag += im;
      sums.rowWeightedSumReal += row * re;
      sums.rowWeightedSumImag += row * im;
    }
    sums.frobenius = Math.sqrt(sums.frobenius);
    for (const [name, sum] of Object.entries(sums)) {
      const scale = Math.max(Math.abs(expected[name]), expected.frobenius * (name.startsWith('row') ? rows : 1));
      expect(Math.abs(sum - expected[name]), `${file}: ${name}`).toBeLessThanOrEqual(1e-13 * scale);
    }
  }
});

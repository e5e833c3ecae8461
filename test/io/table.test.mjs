import { readMatrix } from 'eigenforge/io';
import { expect, test } from 'vitest';
import { build } from '../support/dense.mjs';
import { expectRejects } from '../support/harness.mjs';
import { fileWith, readRows, trickle, z } from './support.mjs';

const rows = [
  [1.5, -2, 300],
  [4, 0.25, -6],
];
const clean = '1.5,-2,300\n4,0.25,-6\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each(
  Object.entries({
    commas: clean,
    tabs: clean.replaceAll(',', '\t'),
    bars: clean.replaceAll(',', ' | '),
    'aligned columns': '   1.5    -2   300\n   4    0.25 \t -6',
    'a byte-order mark': `\ufeff${clean}`,
    'UTF-16': utf16(`\ufeff${clean.replaceAll('\n', '\r\n')}`),
    'big-endian UTF-16 without a mark': utf16(clean).swap16(),
    'old Mac line ends': clean.replaceAll('\n', '\r'),
    'a header in a code page': Buffer.from(`Größe,é,°C\n${clean}`, 'latin1'),
    'semicolons and decimal commas': '1,5;-2;300\n4;0,25;-6\n',
    'spaces and decimal commas': '1,5 -2 300\n4 0,25 -6\n',
    'quoted decimal commas': '"1,5",-2,300\n4,"0,25",-6\n',
    "Excel's sep line": 'sep=;\n1.5;-2;300\n4;0.25;-6\n',
    'a title and a header': `Stiffness, run 3\n\nx,y,z\n${clean}`,
    'a title that starts with a digit': `2x3 matrix\n${clean}`,
    'a title over spaced columns': `Test matrix 3\n${clean.replaceAll(',', ' ')}`,
    'a header with a line break': `"load,\nin ""kN""",y,z\n${clean}`,
    'row labels': 'New York,1.5,-2,300\n"Rome, IT",4,0.25,-6\n',
    'dates as labels': 'day,x,y,z\n2024-01-01,1.5,-2,300\n2024-01-02,4,0.25,-6\n',
    "pandas' index": ',0,1,2\n0,1.5,-2,300\n1,4,0.25,-6\n',
    "R's write.csv": '"","V1","V2","V3"\n"1",1.5,-2,300\n"2",4,0.25,-6\n',
    "R's write.table": '"V1" "V2" "V 3"\n"1" 1.5 -2 300\n"2" 4 0.25 -6\n',
    'empty rows and margins': ',,,,\n,1.5,-2,300,\n\n,4,0.25,-6,\n,,,,\n',
    comments: '# made by "me\n% 1,2,3\n1.5,-2,300 # first\n// note\n4,0.25,-6\n',
    'quotes and padding': '"1.5", "-2" ,"300"\n 4\u00a0,0.25,-6\n',
    Fortran: '0.15D+01 -2.0d0 3.0Q2\n4. .25E0 -0.6+001\n',
    'the Unicode minus': '+1.5,\u22122,3e+2\n4,25e\u22122,\u20136\n',
  }),
)('reads a file with %s, however it arrives', async (_, content) => {
  expect(await readRows('a.csv', content)).toEqual(rows);
  expect((await readMatrix(trickle(content))).toArray()).toEqual(rows);
});

test.each([
  ['1\n2\n', [[1], [2]]],
  ['value\n0\n1.5\n', [[0], [1.5]]],
  ['1 2\n', [[1, 2]]],
  ['1,5\n', [[1, 5]]],
  ['a; title\n\t1,5\t\n', [[1, 5]]],
  ['0,1,2\n3,4,5\n6,7,8\n', build(3, 3, (i, j) => 3 * i + j)],
  ['a,1,2\nb,3,4\n', build(2, 2, (i, j) => 2 * i + j + 1)],
  ['1.234,5;2.000\n', [[1234.5, 2000]]],
  ['"1,234.5",2\n', [[1234.5, 2]]],
  ['1 234,5;1\u00a0000\n', [[1234.5, 1000]]],
  ['1,234;0,5\n', [[1.234, 0.5]]],
  ['nan,-inf,Infinity,-0\n', [[Number.NaN, -Infinity, Infinity, -0]]],
  ['1+2i,3,-1e-3j,1e+2-4i,1 - 2im\n', [[z(1, 2), z(3, 0), z(0, -1e-3), z(100, -4), z(1, -2)]]],
  [' (1.0e+00+2.0e+00j)  (3+-4j)\n', [[z(1, 2), z(3, -4)]]],
  ['  1.5 + 2.0i   3.0 - 1.0i  -4\n', [[z(1.5, 2), z(3, -1), z(-4, 0)]]],
  ['-i,1+i,2 - j\n', [[z(0, -1), z(1, 1), z(2, -1)]]],
  ['i,j\n1,2\n', [[1, 2]]],
  ['( 1.0, 2.0) (3.0,-4.0)\n', [[z(1, 2), z(3, -4)]]],
])('reads %j', async (content, expected) => {
  expect(await readRows('a.csv', content)).toEqual(expected);
});

test.each([
  ['1,234;2,500\n', /line 1: '1,234' is ambiguous.*decimal/, { decimal: ',' }, [[1.234, 2.5]]],
  ['1.234;2.500\n', /line 1: '1.234' is ambiguous/, { decimal: ',' }, [[1234, 2500]]],
  ['1.5;1,000\n', /line 1: .* different decimal marks/, { decimal: '.' }, [[1.5, 1000]]],
  ['1,5\n2,05\n', /line 2: '2,05' may be one number or two/, { decimal: ',' }, [[1.5], [2.05]]],
  ['x\n1,5\n2,25\n', /line 2: '1,5' may be one number or two/, { decimal: ',' }, [[1.5], [2.25]]],
  ['Pairs\n1,5\n', /line 2: '1,5' may be one number or two/, { delimiter: ',' }, [[1, 5]]],
  ['1\n2,5\n', /line 1: this row has 1 number, but line 2 has 2/, { decimal: ',' }, [[1], [2.5]]],
  ['0,1\n.5,1.5\n2.5,3.5\n', /line 1: .* may be a header/, { header: true }, build(2, 2, (i, j) => 2 * i + j + 0.5)],
  ['city,2020,2021\nRome,7,9\n', /line 1: .* may be a header/, { header: true }, [[7, 9]]],
  [',5,7\n1,2,3\n', /line 1: .* lacks its first entry/, { header: true }, [[2, 3]]],
  ['id,x\n7,2\n', /line 1: .*rowLabels/, { rowLabels: true }, [[2]]],
  ['x y\n0 5 7\n1 6 8\n', /line 1: .*rowLabels/, { rowLabels: true }, build(2, 2, (i, j) => 5 + i + 2 * j)],
  ['a,1\nb,2\n3,4\n', /line 3: .*the number '3'.*rowLabels/, { rowLabels: true }, [[1], [2], [4]]],
  ['1,2x,3\n4,5,6\n', /line 1: in column 2, '2x' is not a number.*header/, { header: true }, [[4, 5, 6]]],
  ['1 3\n1 2 3\n', /line 2: this row has 3 numbers, but line 1 has 2.*skipRows: 1/, { skipRows: 1 }, [[1, 2, 3]]],
  ['a,1\nTotal,1\n', /line 2: the row 'Total' seems to sum up/, { rowLabels: true }, [[1], [1]]],
  ['x,y,note\n1,2,ok\n', /line 2: in column 3, 'ok' .*columns/, { columns: [1, 0] }, [[2, 1]]],
  ['x,y\n1,\n', /line 1: the column 'y' has no values/, { columns: [0] }, [[1]]],
  ['1\t\t2\n', /line 1: column 2 is empty.*whitespace/, { delimiter: 'whitespace' }, [[1, 2]]],
])('asks about %j, and an option settles it', async (content, message, options, expected) => {
  await expectRejects(readRows('a.csv', content), 'PARSE_ERROR', message);
  expect(await readRows('a.csv', content, options)).toEqual(expected);
});

test.each([
  ['', /holds no numbers/],
  ['x,y\n', /line 1: there is no row of numbers/],
  ['1,2\n3,4\n5\n', /line 3: this row has 1 number, but line 1 has 2/],
  ['1,2,3\n4,,6\n', /line 2: column 2 is empty/],
  ['1,2\n,4\n', /line 2: column 1 is empty/],
  ['1,2\n3,0x10\n', /line 2: in column 2, '0x10' is not a number/],
  ['1,2\n3,1e999\n', /line 2: .*beyond the range/],
  ['NA,NA\n1,2\n', /line 1: .*'NA' is not a number/],
  ['i,1\n-i,2\n', /line 1: .*the imaginary unit is 1i/],
  ['1,2\n3,1e+i\n', /line 2: .*'1e\+i' is not a number/],
  ['x,1\n2,3\n', /line 1: .*'x' is not a number/],
  ['1,2\n#N/A,4\n', /line 2: .*'#N\/A' is not a number/],
  ['$1,2\n$3,4\n', /line 1: .*'\$1' is not a number/],
  ['a,1,oops\nb,3,4\n', /line 1: .*'oops' is not a number/],
  ['a,1,2,ok\nb,3,4\n', /line 1: .*'ok' is not a number/],
  ['a,1,2\n3,4\n5,6\n', /line 1: .*'a' is not a number/],
  ['x,y,z\nlost,lost,3\n4,5,6\n', /line 2: .*'lost' is not a number/],
  ['a,1,2\n#b,3,4\n', /line 2: .*comment or a row/],
  ['1,2\n3,4\nTotal,6\n', /line 3: .*'Total' is not a number/],
  ['1,2\n"3,4\n', /line 2: a quote opens here/],
  [`${'1,2\n'.repeat(500)}1;2\n`, /line 501: /],
  [Buffer.of(1, 2, 0, 0, 3), /neither text/],
])('refuses broken file %#', async (content, message) => {
  await expectRejects(readRows('a.csv', content), 'PARSE_ERROR', message);
});

test('names a column that is not there', async () => {
  await expectRejects(readRows('a.csv', clean, { columns: [1, 3] }), 'PARSE_ERROR', /no column 3; .* the last is 2/);
});

test('reads very long rows and columns', async () => {
  const n = 200_000;
  const wide = await readMatrix(fileWith('a.csv', `${'1.25,'.repeat(n)}7`));
  const tall = await readMatrix(fileWith('a.csv', `${'1.25\n'.repeat(n)}7`));
  expect([wide.rows, wide.cols, wide.data[n], tall.rows, tall.cols, tall.data[n]]).toEqual([1, n + 1, 7, n + 1, 1, 7]);
});

test('stops at a line that never ends', async () => {
  async function* endless() {
    for (const piece = Buffer.alloc(2 ** 20, '1'); ; ) yield piece;
  }
  await expectRejects(readMatrix(endless()), 'TOO_LARGE', /line 1: it is longer than the limit/);
});

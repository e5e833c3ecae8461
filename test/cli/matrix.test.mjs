import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readMatrices, readMatrix, writeMatrices } from 'eigenforge/io';
import { expect, test } from 'vitest';
import { build, product, relativeError, transpose } from '../support/dense.mjs';
import { readFixture, root, runNode } from '../support/harness.mjs';
import { folderWith, invoke, invokeJson } from './support.mjs';

const A = build(2, 2, (i, j) => (i === j ? 2 : 1));
const B = build(2, 2, (i, j) => (i === j ? 2 : 0));
const FILES = {
  'a.csv': 'x;y\n2,0;1\n1;2\n',
  'twice.txt': '2 0\n0 2\n',
  'b.txt': '4\n5\n',
  'line.txt': '1 -4\n',
  'ones.csv': '1\n1\n',
  'weights.csv': 'w\n1\n3\n',
  'singular.csv': '1,2\n2,4\n',
  'huge.csv': '1e200,0\n0,1e200\n',
  'ragged.csv': '1,2,3\n4,5\n',
  'doubt.csv': '1,234;2,500\n',
  'nan.csv': 'nan\n',
};

/** The words of a command, with the names of files made into paths. */
function argumentsOf(line, at = folderWith(FILES)) {
  return line.split(' ').map((word) => (/\.[a-z]+$|^out$/.test(word) ? at(word) : word));
}

const realParts = (column) => column.map(([{ re }]) => re);
const similar = (q, middle, z = q) => product(product(q, middle), transpose(z));

test.each([
  ['svd a.csv --method jacobi', ({ s }) => s, [3, 1]],
  ['svd ones.csv --full', ({ u }) => product(u, transpose(u)), [1, 0, 0, 1]],
  ['eigh a.csv', ({ values }) => values, [1, 3]],
  ['eigh a.csv twice.txt', ({ values }) => values, [0.5, 1.5]],
  ['eig a.csv --no-vectors', ({ values }) => realParts(values), [1, 3]],
  ['eig a.csv twice.txt --left', ({ values }) => realParts(values), [0.5, 1.5]],
  ['schur a.csv', ({ q, t }) => similar(q, t), A],
  ['hessenberg a.csv', ({ q, h }) => similar(q, h), A],
  ['qz a.csv twice.txt', ({ q, s, t, z }) => [...similar(q, s, z), ...similar(q, t, z)], [...A, ...B]],
  ['gsvd a.csv twice.txt', ({ values }) => values, [1.5, 0.5]],
  ['qr a.csv', ({ q, r }) => product(q, r), A],
  ['qr singular.csv --pivoting column', ({ columnOrder, rank }) => [...columnOrder, rank], [1, 0, 1]],
  ['lu a.csv', ({ l, u }) => product(l, u), A],
  ['cholesky a.csv', ({ l }) => product(l, transpose(l)), A],
  ['ldl a.csv --pivoting rook', ({ l, d, inertia }) => [...similar(l, d), inertia.positive], [...A, 2]],
  ['solve a.csv b.txt', ({ x }) => x, [1, 2]],
  ['solve a.csv line.txt --refine', ({ x }) => x, [2, -3]],
  ['solve a.csv a.csv', ({ x }) => x, [1, 0, 0, 1]],
  ['lstsq ones.csv b.txt --weights weights.csv', ({ x }) => x, [4.75]],
  ['lstsq ones.csv b.txt --covariance', ({ x, covariance }) => [x, ...covariance], [4.5, 0.25]],
  ['lstsq ones.csv b.txt --unscaled-covariance', ({ covariance }) => covariance, [0.5]],
  ['lstsq twice.txt line.txt --nonnegative', ({ x }) => x, [0.5, 0]],
  ['lstsq a.csv a.csv --columns 0 --b-columns 1', ({ x }) => x, [0.8]],
  ['inv twice.txt', ({ value }) => value, [0.5, 0, 0, 0.5]],
  ['pinv singular.csv', ({ value }) => value, [0.04, 0.08, 0.08, 0.16]],
  ['det a.csv', ({ value }) => [value], [3]],
  ['det huge.csv --log', ({ logAbsDet, sign }) => [logAbsDet, sign], [400 * Math.LN10, 1]],
  ['rank a.csv --tolerance 0.5', ({ value }) => [value], [1]],
  ['cond a.csv', ({ value }) => [value], [3]],
  ['null-space singular.csv', ({ value }) => product(value, transpose(value)), [0.8, -0.4, -0.4, 0.2]],
  ['column-space singular.csv', ({ value }) => product(value, transpose(value)), [0.2, 0.4, 0.4, 0.8]],
  ['norm a.csv --kind inf', ({ value }) => [value], [3]],
  ['norm doubt.csv --decimal , --kind max', ({ value }) => [value], [2.5]],
  ['matmul a.csv b.txt', ({ value }) => value, [13, 14]],
])('%s', async (line, pick, expected) => {
  const args = argumentsOf(line);
  expect(relativeError(pick(await invokeJson(...args)), expected)).toBeLessThan(1e-14);
  const { status, stdout } = await invoke(...args);
  expect(status).toBe(0);
  expect(stdout).not.toMatch(/undefined|NaN|\[object/);
});

test('text shows the values, then the matrices, then the report and its warnings', async () => {
  const { stdout } = await invoke(...argumentsOf('svd a.csv'));
  expect(stdout).toMatch(
    /^s \(2\)\n {2}3\n {2}1\n\nu \(2×2\)\n.*0\.707107 [\s\S]*\nreport\n {2}method +\S+\n[\s\S]* digits +1\d\n/,
  );
  expect((await invoke(...argumentsOf('svd singular.csv'))).stdout).toMatch(/\nWarning: no digit/);
});

test('text leaves out the middle of a large result', async () => {
  const at = folderWith({ 'a.json': JSON.stringify(build(150, 150, (i, j) => (i === j ? i + 1 : 0))) });
  const { stdout } = await invoke('eigh', at('a.json'));
  expect(stdout).toMatch(/ {2}20\n {2}… 110 more\n {2}131\n/);
  expect(stdout.split('\n').length).toBeLessThan(90);
});

test('JSON keeps an infinity', async () => {
  expect((await invokeJson(...argumentsOf('cond singular.csv'))).value).toBe('Infinity');
});

test.each([
  ['inv singular.csv', 1, /singular/],
  ['det huge.csv', 1, /use --log/],
  ['svd missing.csv', 2, /cannot read .*missing.csv/],
  ['svd ragged.csv', 2, /ragged.csv, line 2: this row has 2 numbers/],
  ['svd doubt.csv', 2, /pass --decimal ',' if/],
  ['solve a.csv doubt.csv', 2, /pass --b-decimal ',' if/],
  ['svd nan.csv', 2, /NaN/],
  ['svd a.csv --method fast', 2, /method must be/],
  ['rank a.csv --tolerance tiny', 2, /must be a number/],
  ['solve a.csv', 2, /holds no array b; give B as a second file/],
  ['solve - -', 2, /only one file can come from standard input/],
  ['eig ones.csv', 2, /must be square/],
  ['svd a.csv --out b.txt', 2, /b.txt exists; .*pass --overwrite/],
  ['convert a.csv b.txt', 2, /b.txt exists; .*pass --overwrite/],
  ['convert a.csv a.xls', 2, /which format/],
])('%s fails with status %i and one line', async (line, expected, message) => {
  const { status, stdout, stderr } = await invoke(...argumentsOf(line));
  expect({ status, stdout }).toEqual({ status: expected, stdout: '' });
  expect(stderr).toMatch(/^error: .*\n$/);
  expect(stderr).toMatch(message);
});

test('--out fills a folder, and replaces it only on request', async () => {
  const at = folderWith(FILES);
  const run = (line) => invoke(...argumentsOf(line, at));
  expect((await run('ldl a.csv --out out')).stdout).toContain(`Wrote ${at('out/l.mtx')}`);
  expect(readdirSync(at('out')).sort()).toEqual(['d.mtx', 'l.mtx', 'order.mtx', 'result.json']);
  const { packageVersion: _, ...stored } = readFixture('formats/factors-v1.json');
  expect(JSON.parse(readFileSync(at('out/result.json'), 'utf8'))).toMatchObject(stored);

  expect((await run('ldl twice.txt --out out')).status).toBe(2);
  expect((await readMatrix(at('out/d.mtx'))).get(1, 1)).toBe(1.5);
  expect((await run('ldl twice.txt --out out --overwrite')).status).toBe(0);
  expect((await readMatrix(at('out/d.mtx'))).toArray()).toEqual(B);
});

test('--out writes one file, if that can hold the result', async () => {
  const at = folderWith(FILES);
  const run = (line) => invokeJson(...argumentsOf(line, at));
  const printed = await run('svd a.csv --out svd.npz');
  const { u, s, v } = await readMatrices(at('svd.npz'));
  expect(printed).toMatchObject({ u: u.toArray(), s: [...s.data], v: v.toArray() });
  expect(await run('solve twice.txt b.txt --out x.csv')).toMatchObject({ x: [2, 2.5] });
  expect(readFileSync(at('x.csv'), 'utf8')).toBe('2\n2.5\n');
  expect((await invoke(...argumentsOf('svd a.csv --out s.csv', at))).stderr).toMatch(/only one of .*folder or a .npz/);
});

test('one archive can hold both operands, and convert keeps them', async () => {
  const at = folderWith({});
  await writeMatrices(at('p.npz'), { A: B, b: [4, 5], other: [2, 2] });
  expect((await invoke('convert', at('p.npz'), at('p.json'))).status).toBe(0);
  expect((await invokeJson('solve', at('p.json'))).x).toEqual([2, 2.5]);
  expect((await invokeJson('solve', at('p.npz'), '--b-name', 'other')).x).toEqual([1, 1]);
  expect((await invoke('convert', at('p.npz'), '-')).stderr).toMatch(/holds 3 arrays; pass --name NAME/);
  const flags = '--name A --out-format mtx --layout coordinate --symmetry symmetric'.split(' ');
  expect((await invoke('convert', at('p.npz'), '-', ...flags)).stdout).toBe(
    '%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 2\n2 2 2\n',
  );
});

test("one command's output is the next one's standard input", () => {
  const run = (args, input) => execFileSync(process.execPath, [join(root, 'dist/cli/main.js'), ...args], { input });
  const inverse = run(['inv', '-', '--json'], FILES['twice.txt']);
  expect(String(run(['convert', '-', '-'], inverse))).toBe('0.5,0\n0,0.5\n');
});

test('the list of commands loads no reader or solver', async () => {
  const program = `require('./dist/cli/program.js').runProgram(['--version']).then(() => console.error(Object.keys(require.cache).join()))`;
  const { stderr } = await runNode(['-e', program]);
  expect(stderr).toContain('spectra.js');
  expect(stderr).not.toMatch(/dist.linalg|dist.io.read|yauzl|csv-parse/);
});

test.each([
  ['solve a.csv b.txt --out x.mat', /x.mat names no format/],
  ['solve a.csv b.txt --out x.csv --out-format npy', /--out-format is for the files of a folder/],
  ['solve a.csv b.txt --out-format npy', /--out-format is for the files of a folder/],
])('%s is refused before the work', async (line, message) => {
  const at = folderWith(FILES);
  expect(await invoke(...argumentsOf(line, at))).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
  expect(readdirSync(at('.')).sort()).toEqual(Object.keys(FILES).sort());
});

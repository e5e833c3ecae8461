import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root, runNode } from './support/harness.mjs';

const PROGRAM = `
import * as ef from 'eigenforge';
import * as promises from 'eigenforge/promises';

type Same<A, B> = [A, B] extends [B, A] ? true : false;
const is = <Expected,>() => <Actual,>(_value: Actual, ..._mismatch: Same<Actual, Expected> extends true ? [] : [never]) => {};
const a = [[1, 2], [3, 4]];
const z = ef.ComplexMatrix.from(a);
declare const flag: boolean;

is<ef.Matrix>()(ef.matmul(a, a));
is<ef.ComplexMatrix>()(ef.matmul(a, z));
is<Float64Array>()(ef.solve(a, [1, 2]).x);
is<ef.Matrix>()(ef.svd(a).u);
is<ef.ComplexMatrix>()(ef.eigh(a, { b: z }).vectors);
is<ef.Matrix>()(ef.lstsq(a, [1, 2], { covariance: true }).covariance);
is<number>()(ef.det(a));
is<ef.Complex>()(ef.det(z, { report: true }).value);
is<number>()(ef.rank(a, { tolerance: 0.1 }));
is<ef.Matrix>()(ef.inv(ef.cauchy([1, 2], Float64Array.of(1, 2))));
promises.svd(z).then(({ v }) => is<ef.ComplexMatrix>()(v));
promises.det(a).then(is<number>());
// @ts-expect-error
ef.svd(a, { vectors: false }).u;
// @ts-expect-error
ef.svd(a, { vectors: flag }).u;
// @ts-expect-error
ef.det(a, { report: flag }).toFixed();
`;

test("the types of results follow a user's arguments", async () => {
  const file = join(root, '.cache', 'usage.mts');
  writeFileSync(file, PROGRAM);
  const flags = ['--ignoreConfig', '--noEmit', '--strict', '--module', 'node20', '--types', 'node', '--skipLibCheck'];
  expect(await runNode(['node_modules/typescript/bin/tsc', ...flags, file])).toMatchObject({ status: 0, stdout: '' });
});

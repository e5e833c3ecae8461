import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root, runNode } from './support/harness.mjs';

const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)];

/** A sample that starts with its imports and needs no file is a whole program. */
const samples = pages.flatMap((page) =>
  [...readFileSync(join(root, page), 'utf8').matchAll(/```js\n(import .*?)```/gs)]
    .map(([, code], k) => ({ name: `${page} #${k + 1}`, code }))
    .filter(({ code }) => !code.includes('eigenforge/io')),
);

test.each(samples)('the sample $name runs', async ({ code }) => {
  const { status, stderr } = await runNode(['--input-type=module', '-e', code]);
  expect(status, stderr).toBe(0);
});

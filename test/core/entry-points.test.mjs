import { expect, test } from 'vitest';
import { runNode } from '../support/harness.mjs';

test.each(['eigenforge', 'eigenforge/promises', 'eigenforge/dqmc'])(
  '%s is the same through import and require',
  async (entry) => {
    const program = `const required = require('${entry}');
    import('${entry}').then((imported) => console.log(JSON.stringify(Object.keys(required).map((name) => imported[name] === required[name]))))`;
    const same = JSON.parse((await runNode(['-e', program])).stdout);
    expect(same.length).toBeGreaterThan(1);
    expect(same).not.toContain(false);
  },
);

test('linear algebra loads no command-line, schema or file code', async () => {
  const program = `require('eigenforge/promises'); require('eigenforge').matmul([[1]], [[1]]);
    console.log(JSON.stringify(Object.keys(require.cache)))`;
  const loaded = JSON.parse((await runNode(['-e', program])).stdout);
  expect(loaded.some((path) => path.endsWith('.node'))).toBe(true);
  expect(loaded.filter((path) => /node_modules.(?!node-gyp-build)|dist.(cli|run|io|report)/.test(path))).toEqual([]);
});

import { createRequire } from 'node:module';
import { info } from 'eigenforge';
import { describe, expect, test } from 'vitest';
import { runNode } from '../support/harness.mjs';

const require = createRequire(import.meta.url);
const file = require.resolve('./children/scenarios.cjs');
const scenarios = require(file).filter((name) => process.platform === 'linux' || !name.includes('allocations fail'));

const hasSystemBlas =
  (await runNode(['-e', "require('eigenforge').info()"], { env: { EIGENFORGE_BLAS: 'system' } })).status === 0;

async function expectToSurvive(scenario, env) {
  // How an exit goes depends on where in a call it falls.
  for (let attempt = 0; attempt < (scenario.startsWith('exit') ? 4 : 1); attempt++) {
    const outcome = await runNode(['--expose-gc', file, scenario], { env: { ...env, EIGENFORGE_THREADS: '2' } });
    expect(outcome).toEqual({ status: 0, stdout: '', stderr: '' });
  }
}

test.each(scenarios)('%s', (scenario) => expectToSurvive(scenario));

describe.runIf(hasSystemBlas && info().blas.source === 'bundled')("on the system's OpenBLAS", () => {
  test.each(scenarios.filter((name) => /threaded/.test(name)))('%s', (scenario) =>
    expectToSurvive(scenario, { EIGENFORGE_BLAS: 'system' }),
  );
});

import { expect, test } from 'vitest';
import { maxAbs, relativeError } from '../support/dense.mjs';
import { readFixture } from '../support/harness.mjs';
import { folderWith, invokeJson } from './support.mjs';

const SPECTRUM = { svd: 's', eigh: 'values' };

test.each(readFixture('accuracy.json').cases)('$name keeps its digits', async ({ op, input, expected, tolerance }) => {
  const file = folderWith({ 'input.json': JSON.stringify(input) })('input.json');
  if (!(op in SPECTRUM)) {
    expect(relativeError((await invokeJson(op, file)).x, expected)).toBeLessThanOrEqual(tolerance);
    return;
  }
  for (const flags of [[], ['--no-vectors']]) {
    const result = await invokeJson(op, file, ...flags);
    const values = result[SPECTRUM[op]];
    expect('v' in result || 'vectors' in result).toBe(flags.length === 0);
    expect(values).toHaveLength(expected.length);
    expect(maxAbs(values.map((value, k) => (value - expected[k]) / expected[k]))).toBeLessThanOrEqual(tolerance);
  }
});

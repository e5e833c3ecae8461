import { expect, test } from 'vitest';
import { callNative } from '../../dist/core/operation.js';

const draw = (seed, stream, count) => callNative('probeRandom', { seed, stream, count });

test("matches Philox4x32-10's published answer for a zero key and counter", () => {
  expect([...draw(0, 0, 2)]).toEqual([0x6627e8d5e169c / 2 ** 52, 0xbc57ac4c9b00d / 2 ** 52]);
});

test('is uniform, and neighbouring seeds, streams and positions are uncorrelated', () => {
  const count = 100_000;
  const base = draw(7, 0, count + 1);
  const sigmas = (other) =>
    Math.abs(other.reduce((sum, u, i) => sum + (u - 0.5) * (base[i] - 0.5), 0)) * (12 / Math.sqrt(count));
  for (const other of [draw(8, 0, count), draw(7, 1, count), draw(7 + 2 ** 32, 0, count), base.subarray(1)]) {
    expect(sigmas(other)).toBeLessThan(4);
  }
  const cells = new Array(100).fill(0);
  for (const u of base) cells[Math.floor(100 * u)]++;
  const chiSquared = cells.reduce((sum, observed) => sum + (observed - count / 100) ** 2 / (count / 100), 0);
  expect(Math.abs(chiSquared - 99)).toBeLessThan(4 * Math.sqrt(198));
});

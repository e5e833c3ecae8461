import { simulateHubbard } from 'eigenforge/dqmc';
import { expect, test } from 'vitest';
import { readFixture } from '../support/harness.mjs';
import { expectReferenceValues, referenceParameters, square } from '../support/hubbard.mjs';

const run = (parameters) => simulateHubbard({ seed: 1, ...parameters }, { threads: 2 });
const { cases, peerRuns } = readFixture('hubbard.json');

test.each(peerRuns)("agrees with another program's $name", async (reference) => {
  expectReferenceValues(await run({ ...referenceParameters(reference), chains: 2, sweeps: 30_000 }), reference);
});

test.each(cases)('shows no bias in $name after a million sweeps', async (reference) => {
  expectReferenceValues(await run({ ...referenceParameters(reference), chains: 2, sweeps: 500_000 }), reference);
});

test('8×8 at U = 12 and beta = 20 finishes with default settings and 99% of drift checks within tolerance', async () => {
  const { report, observables } = await run({ lattice: square(8, 8), U: 12, beta: 20 });
  expect(report.drift.withinTolerance).toBeGreaterThanOrEqual(0.99);
  expect(observables.sign).toEqual({ mean: expect.closeTo(1, 12), error: expect.closeTo(0, 12) });
});

test('32×32 runs with 160 slices', async () => {
  const { report, observables } = await run({
    lattice: square(32, 32),
    U: 2,
    beta: 32,
    dtau: 0.2,
    warmup: 1,
    sweeps: 2,
  });
  expect(report.slices).toBe(160);
  expect(report.drift.max).toBeLessThan(1e-4);
  expect(observables.doubleOccupancy.mean).toBeGreaterThan(0.15);
  expect(observables.doubleOccupancy.mean).toBeLessThan(0.25);
});

test('at U = 2 and half filling, n(k) drops midway to (π, π) and the spins are staggered', async () => {
  const { observables } = await run({
    lattice: square(12, 12),
    U: 2,
    beta: 10,
    dtau: 0.125,
    chains: 2,
    warmup: 100,
    sweeps: 600,
  });
  const diagonal = (m) => observables.momentumDistribution.mean[13 * m];
  expect(diagonal(2)).toBeGreaterThan(0.95);
  expect(diagonal(3)).toBeCloseTo(0.5, 9);
  expect(diagonal(4)).toBeLessThan(0.05);
  const { mean, error } = observables.spinCorrelation;
  for (const [x, y] of [
    [0, 0],
    [1, 0],
    [1, 1],
    [2, 1],
    [2, 2],
    [3, 2],
    [3, 3],
  ]) {
    expect((-1) ** (x + y) * mean[x + 12 * y], `(${x}, ${y})`).toBeGreaterThan(3 * error[x + 12 * y]);
  }
});

// The cost of one DQMC sweep, in units of one of OpenBLAS's N×N dgemms.
import { configure } from 'eigenforge';
import { simulateHubbard } from 'eigenforge/dqmc';
import { callNative } from '../dist/core/operation.js';
import { median } from './table.mjs';

const ROUNDS = 11;

// Runs this short have a sign problem and few bins, which does not change their cost.
process.removeAllListeners('warning');

/**
 * Batches of OpenBLAS's dgemm with no copying or allocation, which is the strictest unit there is.
 * @param {number} n
 * @returns {number[]} Seconds for one product, in each batch.
 */
function dgemmSeconds(n) {
  const repeats = Math.ceil(2e8 / n ** 3);
  return Array.from({ length: 12 }, () => Number(callNative('probeDgemm', { n, repeats })));
}

/**
 * @param {{ side: number, mu: number, beta?: number }} model
 * @returns {import('eigenforge/dqmc').HubbardParameters}
 */
export function benchmarkModel({ side, mu, beta = 8 }) {
  return { lattice: { kind: 'square', size: [side, side] }, U: 4, mu, beta, dtau: 0.1, warmup: 0 };
}

/**
 * Times whole calls of simulateHubbard on one thread, so set-up, measurements and statistics count.
 * Every sweep is a measured one. Rounds alternate with the unit. `dgemms` is the median of their
 * ratios; `bestDgemms` divides the fastest round by the fastest batch, which discounts a busy machine.
 * @param {{ side: number, mu: number, beta?: number }} model
 * @param {number} work The length of a round, in floating-point operations of the unit.
 */
export async function timeSweep(model, work) {
  configure({ threads: 1 });
  const n = model.side ** 2;
  const sweeps = Math.max(4, Math.round(work / (50 * (model.beta ?? 8) * n ** 3)));
  const rounds = [];
  for (let seed = 1; seed <= ROUNDS; seed++) {
    const batches = dgemmSeconds(n);
    const start = performance.now();
    const { report } = await simulateHubbard({ ...benchmarkModel(model), sweeps, seed }, { threads: 1 });
    const seconds = (performance.now() - start) / 1000 / sweeps;
    rounds.push({
      seconds,
      unit: median(batches),
      bestUnit: Math.min(...batches),
      interval: report.stabilizationInterval,
    });
  }
  return {
    dgemms: median(rounds.map(({ seconds, unit }) => seconds / unit)),
    bestDgemms: Math.min(...rounds.map(({ seconds }) => seconds)) / Math.min(...rounds.map(({ bestUnit }) => bestUnit)),
    milliseconds: 1000 * median(rounds.map(({ seconds }) => seconds)),
    dgemmGflops: (2 * n ** 3) / median(rounds.map(({ unit }) => unit)) / 1e9,
    interval: median(rounds.map(({ interval }) => interval)),
  };
}

/**
 * @param {{ side: number, mu: number }} model
 * @param {number} work
 */
export async function sweepRow(model, work) {
  const { dgemms, bestDgemms, milliseconds, dgemmGflops, interval } = await timeSweep(model, work);
  return {
    lattice: `${model.side}×${model.side}`,
    mu: model.mu,
    'dgemms per sweep': dgemms.toFixed(0),
    'best of each': bestDgemms.toFixed(0),
    'ms per sweep': Number(milliseconds.toPrecision(3)),
    'dgemm GFlop/s': dgemmGflops.toFixed(1),
    interval,
  };
}

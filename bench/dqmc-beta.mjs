// Time and memory against beta. Each should grow linearly.
import { execFileSync } from 'node:child_process';
import { benchmarkModel, timeSweep } from './sweep.mjs';
import { printTable } from './table.mjs';

/**
 * The peak resident memory of a short run in a process of its own.
 * @param {{ side: number, mu: number, beta: number }} model
 */
function peakMegabytes(model) {
  const program = `let peak = 0;
    const onProgress = () => { peak = Math.max(peak, process.memoryUsage.rss()); };
    require('eigenforge/dqmc').simulateHubbard(JSON.parse(process.argv[1]), { onProgress }).then(() => console.log(peak))`;
  const parameters = JSON.stringify({ ...benchmarkModel(model), sweeps: 6, seed: 1 });
  return Number(execFileSync(process.execPath, ['--no-warnings', '-e', program, parameters])) / 1e6;
}

const rows = [];
for (const beta of [4, 8, 16, 32]) {
  const model = { side: 16, mu: 0, beta };
  const { dgemms } = await timeSweep(model, 4e10);
  rows.push({
    beta,
    'dgemms per sweep': dgemms.toFixed(0),
    'per slice': (dgemms / (10 * beta)).toFixed(2),
    'peak MB of the process': peakMegabytes(model).toFixed(0),
  });
}
printTable('16×16 at mu = 0 against beta', rows);

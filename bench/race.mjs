import { median } from './table.mjs';

/** @typedef {(repeats: number) => number | Promise<number>} Timer Seconds for one of that many calls. */

const BATCH_SECONDS = 0.04;

/**
 * @param {() => unknown} call
 * @returns {Timer}
 */
export function timerOf(call) {
  /** @type {unknown[]} */
  const kept = []; // So that no result can be optimized away.
  return (repeats) => {
    const start = performance.now();
    for (let i = 0; i < repeats; i++) kept[0] = call();
    return (performance.now() - start) / 1000 / repeats;
  };
}

/**
 * Times the contenders in alternating batches, after warming each up.
 * @param {Timer[]} timers Ours first.
 * @returns {Promise<{ seconds: number, ratios: number[] }>} Our median time, and the median of our time over each peer's.
 */
export async function race(timers) {
  const repeats = [];
  let slowest = 0;
  for (const timer of timers) {
    let count = 1;
    let seconds = await timer(count);
    while (count * seconds < BATCH_SECONDS) {
      count *= 3;
      seconds = await timer(count);
    }
    repeats.push(count);
    slowest = Math.max(slowest, seconds);
  }
  /** @type {number[][]} */
  const rounds = [];
  while (rounds.length < (slowest > 1 ? 3 : slowest > 0.2 ? 5 : 9)) {
    const times = [];
    for (const [k, timer] of timers.entries()) times.push(await timer(repeats[k]));
    rounds.push(times);
  }
  return {
    seconds: median(rounds.map(([ours]) => ours)),
    ratios: timers.slice(1).map((_, k) => median(rounds.map((times) => times[0] / times[k + 1]))),
  };
}

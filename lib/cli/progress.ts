import { Format, SingleBar } from 'cli-progress';
import type { Progress } from '../core/operation.js';

/** A log gets a line at every tenth of the work, and at least one in this time. */
const LONGEST_SILENCE_MS = 60_000;

/** Progress with an ETA on stderr: a bar on a terminal, and sparse lines anywhere else. */
export class ProgressDisplay {
  readonly #started = performance.now();
  readonly #bar = process.stderr.isTTY
    ? new SingleBar({
        format: '{bar} {status}',
        barsize: 30,
        barCompleteChar: '█',
        barIncompleteChar: '░',
        linewrap: true,
      })
    : undefined;
  #shown: { tenth: number; time: number } | undefined;

  update({ completed, total }: Progress): void {
    const time = performance.now();
    const seconds = (time - this.#started) / 1000;
    const eta = completed > 0 ? `, about ${formatDuration((seconds * (total - completed)) / completed)} left` : '';
    const outlook = completed === total ? ` in ${formatDuration(seconds)}` : eta;
    const status = `${String(Math.floor((100 * completed) / total)).padStart(3)}%  ${completed}/${total} sweeps${outlook}`;
    const tenth = Math.floor((10 * completed) / total);

    if (this.#bar) {
      if (this.#shown) this.#bar.update(completed, { status });
      else this.#bar.start(total, completed, { status });
    } else if (this.#shown?.tenth === tenth && time - this.#shown.time < LONGEST_SILENCE_MS) {
      return;
    } else {
      process.stderr.write(`${status}\n`);
    }
    this.#shown = { tenth, time };
  }

  stop(): void {
    this.#bar?.stop();
  }
}

function formatDuration(seconds: number): string {
  return Format.TimeFormat(Math.ceil(seconds), { autopaddingChar: '0' }, 1).replace(/^0/, '');
}

import { once } from 'node:events';
import { EigenforgeError } from '../../core/error.js';
import type { Pieces } from '../../io/files.js';

/** Waits for a slow reader, and stops for one that has left. */
export async function print(pieces: Pieces): Promise<void> {
  for await (const piece of pieces) {
    if (process.stdout.destroyed) return;
    if (process.stdout.write(piece)) continue;
    const isOpen = await once(process.stdout, 'drain').catch(() => false);
    if (!isOpen) return;
  }
}

function asFlag(key: string, value: string, prefix: string): string {
  const name = prefix + key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  if (value === 'true' || value === 'false') return `--${value === 'false' ? 'no-' : ''}${name}`;
  return `--${name} ${value.replace(/^\[(.*)\]$/, '$1')}`;
}

/** The API's advice names options, as in "pass { rowLabels: true }". Here it must name flags. */
export async function advisingFlags<Result>(
  keys: readonly string[],
  prefix: string,
  action: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await action();
  } catch (cause) {
    if (!(cause instanceof EigenforgeError)) throw cause;
    const message = cause.message.replace(/\{ (\w+): (\S+) \}/g, (advice, key, value) =>
      keys.includes(key) ? asFlag(key, value, prefix) : advice,
    );
    throw new EigenforgeError(cause.code, message.replace('use logDet', 'use --log'), { cause });
  }
}

// Skipping a build step whose inputs have not changed since it last succeeded.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { root } from './shell.mjs';

/**
 * @param {string} path A file or a folder, absolute.
 * @returns {string[]} Every file at or below it, sorted.
 */
export function filesAt(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesAt(join(path, name)));
}

/**
 * Runs `step` unless `output` exists and was made from the present content of `inputs`.
 * @param {string} name
 * @param {{ inputs: string[], output: string }} paths Relative to the repository.
 * @param {() => void} step
 */
export function whenChanged(name, { inputs, output }, step) {
  const hash = createHash('sha256').update(`${process.platform}-${process.arch}`);
  for (const file of inputs.flatMap((input) => filesAt(join(root, input)))) {
    hash.update(relative(root, file)).update(readFileSync(file));
  }
  const digest = hash.digest('hex');
  const stamp = join(root, '.cache', 'stamps', name);
  if (existsSync(join(root, output)) && existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;

  rmSync(stamp, { force: true });
  step();
  mkdirSync(dirname(stamp), { recursive: true });
  writeFileSync(stamp, digest);
}

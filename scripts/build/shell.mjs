// Running other programs. Nothing here needs an installed package, so it works on a fresh clone.
import { spawnSync } from 'node:child_process';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = join(dirname(fileURLToPath(import.meta.url)), '..', '..');

/** A failure whose message tells the reader what to do, so no stack trace is shown. */
export class BuildError extends Error {}

/**
 * Build chatter goes to stderr: stdout belongs to the results of `npm start`.
 * @param {string} message
 */
export function announce(message) {
  process.stderr.write(`eigenforge: ${message}\n`);
}

/**
 * @param {string} command
 * @param {string[]} args
 * @param {{ env?: NodeJS.ProcessEnv, quiet?: boolean }} [options]
 * @returns {boolean}
 */
export function succeeds(command, args, { env = {}, quiet = false } = {}) {
  const { status } = spawnSync(command, args, {
    cwd: root,
    env: { ...process.env, ...env },
    stdio: quiet ? 'ignore' : ['ignore', 2, 2],
  });
  return status === 0;
}

/**
 * @param {string} command
 * @param {string[]} args
 * @param {NodeJS.ProcessEnv} [env]
 */
export function run(command, args, env = {}) {
  if (!succeeds(command, args, { env })) {
    throw new BuildError(`this command failed: ${[command, ...args].join(' ')}`);
  }
}

/**
 * Runs a script of an installed package with this Node, so that no shell is involved.
 * @param {string} script Its path below node_modules.
 * @param {string[]} args
 * @param {NodeJS.ProcessEnv} [env]
 */
export function runPackage(script, args, env = {}) {
  run(process.execPath, [join(root, 'node_modules', script), ...args], env);
}

/** @param {string} command */
export function isInstalled(command) {
  return succeeds(command, ['--version'], { quiet: true });
}

/**
 * Runs a script's body, and turns a BuildError into one line and exit status 1.
 * @param {() => void | Promise<void>} body
 */
export async function main(body) {
  try {
    await body();
  } catch (error) {
    if (!(error instanceof BuildError)) throw error;
    announce(error.message);
    process.exit(1);
  }
}

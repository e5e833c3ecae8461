// Finds and loads the addon and its OpenBLAS, on first use.
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { EigenforgeError, type ErrorCode } from './error.js';
import { packageRoot } from './package.js';
import { readInteger } from './validate.js';

export interface NativeJob {
  cancel(): void;
  progress(): { completed: number; total: number };
}

/** What native/binding/function.hpp makes of each binding. */
export interface NativeFunction {
  (args: object): unknown;
  start(args: object, settle: (error: unknown, value: unknown) => void): NativeJob;
}

export interface Addon {
  functions: Record<string, NativeFunction>;
  blas: { path: string; configuration: string; core: string; bundled: boolean };
}

export const MOST_THREADS = 1024;

const BLAS_FILES: Record<string, { bundled: string; system: string[] }> = {
  linux: { bundled: 'libscipy_openblas.so', system: ['libopenblas.so.0', 'libopenblas.so'] },
  darwin: {
    bundled: 'libscipy_openblas.dylib',
    system: ['/opt/homebrew', '/usr/local'].map((prefix) => `${prefix}/opt/openblas/lib/libopenblas.dylib`),
  },
  win32: { bundled: 'scipy_openblas.dll', system: ['libopenblas.dll'] },
};

/** Native errors carry one of our codes; anything else that the addon throws is a bug. */
export function fromNativeError(error: unknown): EigenforgeError {
  const { code, message } = error as { code?: ErrorCode; message: string };
  return code ? new EigenforgeError(code, message) : new EigenforgeError('INTERNAL', message, { cause: error });
}

function loadFailed(what: string, remedy: string, cause: unknown): EigenforgeError {
  const reason = String((cause as Error).message).split('\n')[0];
  return new EigenforgeError(
    'LOAD_FAILED',
    `${what} could not be loaded on ${process.platform}-${process.arch} (${reason}); ${remedy}`,
    { cause },
  );
}

function openBinary(): { path: string; functions: Addon['functions'] } {
  try {
    const chosen = process.env.EIGENFORGE_ADDON;
    const path: string = chosen ? resolve(chosen) : require('node-gyp-build').resolve(packageRoot);
    return { path, functions: require(path) };
  } catch (cause) {
    throw loadFailed("eigenforge's addon", 'in a checkout, run "npm run build"', cause);
  }
}

function load(): Addon {
  const { path, functions } = openBinary();
  const { EIGENFORGE_BLAS: blasChoice, EIGENFORGE_THREADS: threadsText, EIGENFORGE_KERNELS: kernels } = process.env;
  const files = BLAS_FILES[process.platform] ?? { bundled: 'libscipy_openblas.so', system: ['libopenblas.so'] };
  const bundled = join(dirname(path), files.bundled);
  let blasCandidates = existsSync(bundled) ? [bundled, ...files.system] : files.system;
  if (blasChoice) blasCandidates = blasChoice === 'system' ? files.system : [blasChoice];
  const threads = threadsText
    ? readInteger(/^\d+$/.test(threadsText) ? Number(threadsText) : threadsText, 'EIGENFORGE_THREADS', 1, MOST_THREADS)
    : Math.min(availableParallelism(), MOST_THREADS);

  try {
    const blas = functions.initialize({ blasCandidates, threads, kernels: kernels || undefined }) as Addon['blas'];
    return { functions, blas: { ...blas, bundled: blas.path === bundled } };
  } catch (cause) {
    const error = fromNativeError(cause);
    if (error.code !== 'LOAD_FAILED') throw error;
    throw loadFailed('OpenBLAS', "reinstall eigenforge, or install the system's (Debian: libopenblas0-pthread)", cause);
  }
}

let loaded: Addon | undefined;

export function addon(): Addon {
  loaded ??= load();
  return loaded;
}

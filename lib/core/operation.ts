// An operation is written once, as a generator that validates, allocates and yields native calls:
//
//   function* traceOf(a: MatrixLike): Operation<number> {
//     return yield* native<number>('trace', { a: toMatrix(a, 'a') });
//   }
//
// runSync makes its calls on this thread and runAsync on the pool. Up to its first yield it runs
// inside the user's call, and the addon copies that call's inputs; anything it reads later, it copies.
import { addon, fromNativeError, type NativeJob } from './addon.js';
import { EigenforgeError } from './error.js';
import { invalidArgument, readOptions } from './validate.js';

interface NativeCall {
  name: string;
  args: object;
}

export type Operation<Result> = Generator<NativeCall, Result, unknown>;

export interface Progress {
  /** Units of work done so far, such as sweeps. */
  completed: number;
  total: number;
}

/** Options of every function that returns a promise. */
export interface JobOptions {
  /** Rejects the promise with the code `ABORTED`, once the kernel that is running has returned. */
  signal?: AbortSignal;
  /** Called about ten times a second while work advances. If it throws, the promise rejects with that. */
  onProgress?: (progress: Progress) => void;
}

const JOB_KEYS = ['signal', 'onProgress'] as const;
const PROGRESS_INTERVAL_MS = 100;

export function* native<Result = void>(name: string, args: object): Operation<Result> {
  return (yield { name, args }) as Result;
}

export function callNative<Result>(name: string, args: object): Result {
  const call = addon().functions[name];
  try {
    return call(args) as Result;
  } catch (error) {
    throw fromNativeError(error);
  }
}

export function runSync<Result>(operation: Operation<Result>): Result {
  let step = operation.next();
  while (!step.done) step = operation.next(callNative(step.value.name, step.value.args));
  return step.value;
}

function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new EigenforgeError('ABORTED', 'the operation was aborted', { cause: signal.reason });
}

/** Settles only after the native work has stopped, so an aborted job leaves nothing running. */
async function runJob({ name, args }: NativeCall, { signal, onProgress }: JobOptions): Promise<unknown> {
  const { start } = addon().functions[name];
  let settle: (error: unknown, value: unknown) => void = () => {};
  const outcome = new Promise<{ error: unknown; value: unknown }>((resolve) => {
    settle = (error, value) => resolve({ error, value });
  });
  let job: NativeJob;
  try {
    job = start(args, settle);
  } catch (error) {
    throw fromNativeError(error);
  }

  let reported = -1;
  let callbackFailure: { reason: unknown } | undefined;
  const report = (): void => {
    const progress = job.progress();
    if (callbackFailure || progress.total === 0 || progress.completed === reported) return;
    reported = progress.completed;
    try {
      onProgress?.(progress);
    } catch (reason) {
      callbackFailure = { reason };
      job.cancel();
    }
  };
  const timer = onProgress && setInterval(report, PROGRESS_INTERVAL_MS);
  signal?.addEventListener('abort', job.cancel);
  const { error, value } = await outcome;
  clearInterval(timer);
  signal?.removeEventListener('abort', job.cancel);

  if (onProgress && !error && !signal?.aborted) report();
  if (callbackFailure) throw callbackFailure.reason;
  throwIfAborted(signal);
  if (error) throw fromNativeError(error);
  return value;
}

/** `options` holds the job's options beside the operation's own, whose names are `keys`. */
export async function runAsync<Result, Key extends string = never>(
  options: unknown,
  keys: readonly Key[],
  begin: (own: Partial<Record<Key, unknown>>) => Operation<Result>,
): Promise<Result> {
  const given = readOptions(options, 'options', [...keys, ...JOB_KEYS]);
  const { signal, onProgress, ...own } = given;
  if (signal !== undefined && !(signal instanceof AbortSignal))
    throw invalidArgument('signal', 'an AbortSignal', signal);
  if (onProgress !== undefined && typeof onProgress !== 'function')
    throw invalidArgument('onProgress', 'a function', onProgress);

  const operation = begin(own as Partial<Record<Key, unknown>>);
  let step = operation.next();
  while (!step.done) {
    throwIfAborted(signal as AbortSignal | undefined);
    step = operation.next(await runJob(step.value, { signal, onProgress } as JobOptions));
  }
  return step.value;
}

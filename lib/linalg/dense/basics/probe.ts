// The sensitivity of any computation, measured by running it on slightly changed input.
import { EigenforgeError } from '../../../core/error.js';
import { type AnyMatrix, cloneMatrix } from '../../../core/matrix.js';
import { shapedLike } from '../../../core/operand.js';
import { type Conditioning, conditioningOf } from '../../../core/report.js';
import { invalidArgument, readInteger, readOptions } from '../../../core/validate.js';
import { subtract } from './arithmetic.js';
import { randomMatrix, readSeed } from './construct.js';
import { norm } from './norm.js';
import {
  isScalar,
  type MatrixOrVector,
  requireSameShape,
  type Scalar,
  type ShapedLike,
  scalarMatrix,
  toMatrixOrColumn,
} from './shapes.js';

type Data = Scalar | MatrixOrVector;
type Passed<X> = X extends number ? number : X extends Scalar ? X : ShapedLike<X>;

export interface ProbeOptions {
  /** Default: 8. */
  trials?: number;
  /** Each number changes by a random fraction of itself, from half of this to all of it. Default: 1e-12. */
  size?: number;
  /** Default: a new one, which the result records. */
  seed?: number;
}

export interface Sensitivity {
  /** The relative change of the result in each trial, in the Frobenius norm. */
  changes: Float64Array;
  /** The largest ratio of such a change to that of the input. Random directions tend to underestimate. */
  condition: number;
  conditioning: Conditioning;
  seed: number;
}

const MOST_TRIALS = 10_000;

function readData(value: unknown, name: string): AnyMatrix {
  if (isScalar(value)) return scalarMatrix(value, name);
  const a = cloneMatrix(toMatrixOrColumn(value, name));
  if (a.data.every(Number.isFinite)) return a;
  throw new EigenforgeError('NON_FINITE', `${name} holds NaN or an infinity; every entry must be finite`);
}

function relativeChange(changed: AnyMatrix, original: AnyMatrix): number {
  const change = norm(subtract(changed, original));
  return change === 0 ? 0 : change / norm(original);
}

/**
 * Runs f on x and on several random perturbations of it. Unlike a condition number, this also sees
 * an unstable algorithm. x and the result are numbers, vectors or matrices, real or complex.
 * @example probeSensitivity((a) => solve(a, b).x, a, { seed: 1 }).condition;
 */
export function probeSensitivity<X extends Data>(f: (x: Passed<X>) => Data, x: X, options?: ProbeOptions): Sensitivity {
  if (typeof f !== 'function') throw invalidArgument('f', 'a function', f);
  const given = readOptions(options, 'options', ['trials', 'size', 'seed']);
  const trials = readInteger(given.trials ?? 8, 'trials', 1, MOST_TRIALS);
  const size = given.size ?? 1e-12;
  if (typeof size !== 'number' || !(size >= 1e-15 && size < 1))
    throw invalidArgument('size', 'a number from 1e-15 to below 1', size);
  const seed = readSeed(given.seed);

  const evaluate = (point: AnyMatrix): AnyMatrix =>
    readData(f((isScalar(x) ? point.get(0, 0) : shapedLike(x, cloneMatrix(point))) as Passed<X>), 'the result of f');
  const original = readData(x, 'x');
  const value = evaluate(original);
  let condition = 0;
  const changes = randomMatrix(trials, 1, { seed }).data.map((draw) => {
    const random = randomMatrix(original.data.length, 1, { seed: draw * 2 ** 52 }).data;
    const point = cloneMatrix(original);
    // [0, 1) becomes [−1, −½) and [½, 1).
    for (const [k, r] of random.entries()) point.data[k] += point.data[k] * size * (r < 0.5 ? r - 1 : r);
    const result = evaluate(point);
    requireSameShape(value, result, ['the first result of f', 'a later one']);
    const change = relativeChange(result, value);
    if (change > 0) condition = Math.max(condition, change / relativeChange(point, original));
    return change;
  });
  return { changes, condition, conditioning: conditioningOf(condition), seed };
}

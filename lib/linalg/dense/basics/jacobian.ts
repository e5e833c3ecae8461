// The Jacobian of a user's function by central differences. No single step suits both a smooth
// function and one beside a pole, so steps shrink until three in a row agree.
import { EigenforgeError } from '../../../core/error.js';
import { Matrix } from '../../../core/matrix.js';
import { ROUNDOFF } from '../../../core/report.js';
import { ulp } from './floating-point.js';

export type VectorFunction = (x: Float64Array) => Float64Array;

const FIRST_STEP = 2 ** -10;
/** Irrational, so that successive steps do not all fit the period of an oscillation. */
const SHRINKAGE = 2 + Math.sqrt(5);
/** Scores are relative errors. Once one is below FAIR, a much worse one means that rounding has taken over. */
const GOOD_SCORE = 1e-8;
const FAIR_SCORE = 1e-3;

const largestOf = (x: Float64Array): number => x.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);

interface Derivative {
  slope: Float64Array;
  /** Of its largest entry. */
  error: number;
}

const gap = (a: Derivative, b: Derivative): number => largestOf(a.slope.map((value, i) => value - b.slope[i]));

/** Undefined outside the domain of f. The error is that of rounding and of visible curvature alone. */
function centralDifference(
  f: VectorFunction,
  x: Float64Array,
  y: Float64Array,
  j: number,
  step: number,
): Derivative | undefined {
  const [left, right] = [x[j] - step, x[j] + step];
  const [below, above] = [f(x.with(j, left)), f(x.with(j, right))];
  const slope = above.map((value, i) => (value - below[i]) / (right - left));
  const steepest = largestOf(slope);
  const bend = largestOf(y.map((value, i) => above[i] - value + (below[i] - value)));
  if (!Number.isFinite(steepest + bend + (right - left))) return undefined;
  const rounding = 4 * ROUNDOFF * (largestOf(above) / step + steepest * (Math.abs(x[j]) / step));
  // A step across a pole or a kink can give a steady slope that means nothing.
  const isStraight = bend <= 0.2 * steepest * step + 1e-3 * largestOf(y);
  return { slope, error: isStraight ? rounding : rounding + bend / step };
}

function partialDerivative(f: VectorFunction, x: Float64Array, y: Float64Array, j: number): Derivative {
  const reach = Math.max(1, Math.abs(x[j]));
  const lastStep = 2 * ulp(x[j] || 1);
  let best: (Derivative & { score: number }) | undefined;
  let [coarser, current, finer]: (Derivative | undefined)[] = [];
  for (let step = FIRST_STEP * reach; step >= lastStep; step /= SHRINKAGE) {
    [coarser, current, finer] = [current, finer, centralDifference(f, x, y, j, step)];
    if (!coarser || !current || !finer) continue;
    const error = current.error + 2 * Math.max(gap(current, coarser), gap(current, finer));
    const score = error === 0 ? 0 : error / Math.max(largestOf(current.slope), largestOf(y) / reach);
    if (!best || score <= best.score) best = { slope: current.slope, error, score };
    if (best.score < GOOD_SCORE || (best.score < FAIR_SCORE && score > 2 * best.score)) break;
  }
  if (best) return best;
  throw new EigenforgeError('NON_FINITE', `f has no finite slope on both sides of entry ${j} of its argument, ${x[j]}`);
}

/** At x, where f is y. `error` estimates the 2-norm of the matrix's error. */
export function jacobianOf(f: VectorFunction, x: Float64Array, y: Float64Array): { matrix: Matrix; error: number } {
  const matrix = new Matrix(y.length, x.length);
  let error = 0;
  for (let j = 0; j < x.length; j++) {
    const derivative = partialDerivative(f, x, y, j);
    matrix.data.set(derivative.slope, j * y.length);
    error = Math.hypot(error, Math.sqrt(y.length) * derivative.error);
  }
  return { matrix, error };
}

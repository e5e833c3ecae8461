// The condition number of a user's real function, from its Jacobian J in the 2-norm.
import { EigenforgeError } from '../../../core/error.js';
import { type Matrix, toVector, type Vector } from '../../../core/matrix.js';
import { type Conditioning, conditioningOf, type Report, reportOf } from '../../../core/report.js';
import { invalidArgument } from '../../../core/validate.js';
import { matmul } from '../matmul.js';
import { qr } from '../qr.js';
import { scale } from './arithmetic.js';
import { eye } from './construct.js';
import { jacobianOf, type VectorFunction } from './jacobian.js';
import { norm } from './norm.js';

type Point = number | Vector;

/** A function gets a number if the point is one, and otherwise a copy of the vector. */
type Passed<X> = X extends number ? number : Float64Array;

export interface FunctionCondition {
  /** ‖J‖: the growth of a small absolute change of x. */
  absolute: number;
  /** ‖J‖ ‖x‖ / ‖y‖: the growth of a small relative change. Infinity at a zero of the function. */
  relative: number;
  conditioning: Conditioning;
  jacobian: Matrix;
  /** Of J, relative to the larger of ‖J‖ and ‖y‖ / max(1, ‖x‖). */
  report: Report;
}

function toNumbers(value: unknown, name: string): Float64Array {
  return typeof value === 'number' ? Float64Array.of(value) : toVector(value, name).slice();
}

function readPoint(value: unknown, name: string): Float64Array {
  const point = toNumbers(value, name);
  const odd = point.findIndex((entry) => !Number.isFinite(entry));
  if (odd < 0) return point;
  throw new EigenforgeError('NON_FINITE', `${name} holds ${point[odd]} at index ${odd}; every entry must be finite`);
}

function passed<X>(given: X, point: Float64Array): Passed<X> {
  return (typeof given === 'number' ? point[0] : point.slice()) as Passed<X>;
}

function withLength(length: number, f: (point: Float64Array) => unknown): VectorFunction {
  return (point) => {
    const value = toNumbers(f(point), 'the result of f');
    if (value.length === length) return value;
    throw new EigenforgeError('DIMENSION_MISMATCH', `f must return ${length} numbers, but returned ${value.length}`);
  };
}

function conditionFrom(jacobian: Matrix, error: number, x: Float64Array, y: Float64Array): FunctionCondition {
  const [absolute, xNorm, yNorm] = [norm(jacobian, 2), norm(x), norm(y)];
  const relative = absolute === 0 || xNorm === 0 ? 0 : absolute * (xNorm / yNorm);
  const estimate = error === 0 ? 0 : error / Math.max(absolute, yNorm / Math.max(1, xNorm));
  const report = reportOf('central-differences', estimate, 'the condition number');
  return { absolute, relative, conditioning: conditioningOf(relative), jacobian, report };
}

/**
 * The condition of y = f(x) at x. It calls f 6 to 45 times for each entry of x, and more for one near zero.
 * @example functionCondition(Math.log, 1.001).relative; // 1000.5
 */
export function functionCondition<X extends Point>(f: (x: Passed<X>) => Point, x: X): FunctionCondition {
  if (typeof f !== 'function') throw invalidArgument('f', 'a function', f);
  const point = readPoint(x, 'x');
  const y = readPoint(f(passed(x, point)), 'f(x)');
  const { matrix, error } = jacobianOf(
    withLength(y.length, (near) => f(passed(x, near))),
    point,
    y,
  );
  return conditionFrom(matrix, error, point, y);
}

/**
 * The condition of the y that solves f(x, y) = 0, at a solution (x, y): J = −(∂f/∂y)⁻¹ ∂f/∂x.
 * @example implicitCondition((x, y) => y * y - x, 4, 2).relative; // 0.5
 */
export function implicitCondition<X extends Point, Y extends Point>(
  f: (x: Passed<X>, y: Passed<Y>) => Point,
  x: X,
  y: Y,
): FunctionCondition {
  if (typeof f !== 'function') throw invalidArgument('f', 'a function', f);
  const [data, solution] = [readPoint(x, 'x'), readPoint(y, 'y')];
  const ofData = withLength(solution.length, (near) => f(passed(x, near), passed(y, solution)));
  const ofSolution = withLength(solution.length, (near) => f(passed(x, data), passed(y, near)));
  const value = readPoint(ofData(data), 'f(x, y)');
  const [byData, bySolution] = [jacobianOf(ofData, data, value), jacobianOf(ofSolution, solution, value)];

  const factors = qr(bySolution.matrix, { pivoting: 'complete' });
  const inverse = factors.rank === solution.length ? factors.solve(eye(solution.length)).x : undefined;
  const inverseNorm = inverse ? norm(inverse, 2) : Infinity;
  const margin = 1 - inverseNorm * bySolution.error;
  if (!inverse || margin <= 0) {
    throw new EigenforgeError(
      'SINGULAR',
      '∂f/∂y is singular within the accuracy of differences, as at a multiple root; the condition number may be infinite',
    );
  }
  const jacobian = scale(matmul(inverse, byData.matrix), -1);
  const error = (inverseNorm * (byData.error + bySolution.error * norm(jacobian, 2))) / margin;
  return conditionFrom(jacobian, error, data, solution);
}

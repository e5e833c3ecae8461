// What a candidate solution x of A x = b is worth, wherever it came from. The residual is exact.
import { EigenforgeError } from '../../../core/error.js';
import { type AnyMatrix, type ComplexMatrix, Matrix, shapeOf, zerosLike } from '../../../core/matrix.js';
import { requireMemory } from '../../../core/memory.js';
import {
  type DenseOf,
  type MatrixLike,
  requireSquare,
  toColumn,
  toDense,
  unifyScalars,
} from '../../../core/operand.js';
import { native, type Operation, promiseForm, syncForm } from '../../../core/operation.js';
import { type AnyVector, asVector, readNonnegative, type VectorOf } from './shapes.js';

function readSystem(matrix: unknown, rightHandSide: unknown, candidate: unknown): AnyMatrix[] {
  const [a, b, x] = unifyScalars(toDense(matrix, 'a'), toColumn(rightHandSide, 'b'), toColumn(candidate, 'x'));
  if (b.rows === a.rows && x.rows === a.cols) return [a, b, x];
  throw new EigenforgeError(
    'DIMENSION_MISMATCH',
    `a is ${shapeOf(a)}, so b must have ${a.rows} entries and x ${a.cols}, but they have ${b.rows} and ${x.rows}`,
  );
}

/** The smallest changes of A and b that make x an exact solution. */
export interface BackwardError<Residual = Float64Array | ComplexMatrix> {
  /** Relative, in the ∞-norm: ‖r‖ / (‖A‖ ‖x‖ + ‖b‖). */
  normwise: number;
  /** Relative to each entry: the largest |r_i| / (|A| |x| + |b|)_i. */
  componentwise: number;
  /** The Frobenius norm of the change of [A b]: ‖r‖₂ / √(1 + ‖x‖₂²). */
  absolute: number;
  /** r = b − A x, correctly rounded. */
  residual: Residual;
}

function* backwardErrorOf<A extends MatrixLike, B extends AnyVector, X extends AnyVector>(
  matrix: A,
  rightHandSide: B,
  candidate: X,
): Operation<BackwardError<VectorOf<DenseOf<A, B>, X>>> {
  const [a, b, x] = readSystem(matrix, rightHandSide, candidate);
  requireMemory(a.data.length, () => `the backward error for a ${shapeOf(a)} matrix`);
  const residual = zerosLike(a, a.rows, 1);
  const errors = yield* native<Omit<BackwardError, 'residual'>>('backwardErrors', {
    complex: a.isComplex,
    a,
    b,
    x,
    residual,
  });
  return { ...errors, residual: asVector(residual) };
}

/** The backward errors of x, for A of any shape. A small one does not mean that x is accurate. */
export const backwardError = syncForm(backwardErrorOf, 3);
export const backwardErrorAsync = promiseForm(backwardErrorOf, 3);

export interface DataErrorOptions {
  /** The relative error that each entry of A may have. Default: 0, for A as it is stored. */
  errorInA?: number;
  errorInB?: number;
}

/** Upper bounds in the ∞-norm. They are Infinity where nothing can be proved, as for a singular A. */
export interface ForwardErrorBound {
  /** Of ‖x − true‖ / ‖true‖: the better of what `normwise` and `componentwise` give. */
  relativeError: number;
  /** Of the same, from κ (δA + θ δb) / (1 − κ δA), θ = ‖b‖ / (‖A‖ ‖x‖), with the residual counted into δb. */
  normwise: number;
  /** Of each |x_i − true_i|. */
  componentwise: Float64Array;
  /** Of κ = ‖A‖ ‖A⁻¹‖. */
  condition: number;
}

/** The scaled A, its inverse, a product and the moduli of the three. */
const WORK_MATRICES = 6;

function* forwardErrorOf(
  matrix: MatrixLike,
  rightHandSide: AnyVector,
  candidate: AnyVector,
  options?: DataErrorOptions,
): Operation<ForwardErrorBound> {
  const errorInA = readNonnegative(options?.errorInA ?? 0, 'errorInA');
  const errorInB = readNonnegative(options?.errorInB ?? 0, 'errorInB');
  const [a, b, x] = readSystem(matrix, rightHandSide, candidate);
  requireSquare(a, 'a');
  requireMemory(WORK_MATRICES * a.data.length, () => `the error bound for a ${shapeOf(a)} matrix`);
  const componentwise = new Matrix(a.rows, 1);
  const args = { complex: a.isComplex, a, b, x, errorInA, errorInB, componentwise };
  const bounds = yield* native<Omit<ForwardErrorBound, 'componentwise'>>('forwardErrors', args);
  return { ...bounds, componentwise: componentwise.data };
}

/**
 * Bounds the error of x against the true solution of a square system, in O(n³). The bounds allow
 * for their own rounding, though not for underflow.
 */
export const forwardErrorBound = syncForm(forwardErrorOf, 3, ['errorInA', 'errorInB']);
export const forwardErrorBoundAsync = promiseForm(forwardErrorOf, 3, ['errorInA', 'errorInB']);

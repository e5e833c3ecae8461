// Entry by entry. The second operand has the shape of the first, or is a scalar.
import { type AnyMatrix, zerosLike } from '../../../core/matrix.js';
import { type DenseOf, isVectorLike, shapedLike, unifyScalars } from '../../../core/operand.js';
import { native, type Operation, promiseForm, syncForm } from '../../../core/operation.js';
import {
  isScalar,
  type MatrixOrVector,
  readNonnegative,
  requireSameShape,
  type Scalar,
  type ShapedLike,
  scalarMatrix,
  toMatrixOrColumn,
} from './shapes.js';

type Arithmetic = 'add' | 'subtract' | 'multiply' | 'divide';

export function* combineMatrices(op: Arithmetic, left: AnyMatrix, right: AnyMatrix): Operation<AnyMatrix> {
  const [a, b] = unifyScalars(left, right);
  const result = zerosLike(a, a.rows, a.cols);
  yield* native('combine', { complex: a.isComplex, op, a, b, result });
  return result;
}

function entrywise(op: Arithmetic) {
  return function* <A extends MatrixOrVector, B extends MatrixOrVector | Scalar>(
    left: A,
    right: B,
  ): Operation<ShapedLike<A, B>> {
    const a = toMatrixOrColumn(left, 'a');
    const b = isScalar(right) ? scalarMatrix(right, 'b') : toMatrixOrColumn(right, 'b');
    if (!isScalar(right)) requireSameShape(a, b);
    return shapedLike(left, yield* combineMatrices(op, a, b));
  };
}

/** A + B. A scalar is added to every entry. */
export const add = syncForm(entrywise('add'), 2);
export const addAsync = promiseForm(entrywise('add'), 2);

/** A − B. */
export const subtract = syncForm(entrywise('subtract'), 2);
export const subtractAsync = promiseForm(entrywise('subtract'), 2);

/** The products a_ij b_ij. For the matrix product, see `matmul`. */
export const hadamard = syncForm(entrywise('multiply'), 2);
export const hadamardAsync = promiseForm(entrywise('multiply'), 2);

/** The quotients a_ij / b_ij. A zero divisor is an error. */
export const hadamardQuotient = syncForm(entrywise('divide'), 2);
export const hadamardQuotientAsync = promiseForm(entrywise('divide'), 2);

function* scaleOf<A extends MatrixOrVector, F extends Scalar>(a: A, factor: F): Operation<ShapedLike<A, F>> {
  return shapedLike(a, yield* combineMatrices('multiply', toMatrixOrColumn(a, 'a'), scalarMatrix(factor, 'factor')));
}

/** A times a real or complex number. */
export const scale = syncForm(scaleOf, 2);
export const scaleAsync = promiseForm(scaleOf, 2);

function* kronOf<A extends MatrixOrVector, B extends MatrixOrVector>(
  left: A,
  right: B,
): Operation<B extends readonly number[] | Float64Array ? ShapedLike<A, B> : DenseOf<A, B>> {
  const [a, b] = unifyScalars(toMatrixOrColumn(left, 'a'), toMatrixOrColumn(right, 'b'));
  const result = zerosLike(a, a.rows * b.rows, a.cols * b.cols);
  yield* native('kroneckerProduct', { complex: a.isComplex, a, b, result });
  return (isVectorLike(right) ? shapedLike(left, result) : result) as never;
}

/** The Kronecker product A ⊗ B, whose blocks are a_ij B. Two vectors give a vector. */
export const kron = syncForm(kronOf, 2);
export const kronAsync = promiseForm(kronOf, 2);

export interface ClosenessOptions {
  /** Relative to the larger of the two entries. Default: 1e-9. */
  rtol?: number;
  /** Default: 1e-12 times the largest entry of either matrix, so that units do not matter. */
  atol?: number;
}

function* closenessOf(left: MatrixOrVector, right: MatrixOrVector, options?: ClosenessOptions): Operation<boolean> {
  const rtol = readNonnegative(options?.rtol ?? 1e-9, 'rtol');
  const atol = options?.atol === undefined ? undefined : readNonnegative(options.atol, 'atol');
  const [a, b] = unifyScalars(toMatrixOrColumn(left, 'a'), toMatrixOrColumn(right, 'b'));
  requireSameShape(a, b);
  return yield* native<boolean>('allClose', { complex: a.isComplex, a, b, rtol, atol });
}

/** Whether every |a_ij − b_ij| ≤ atol + rtol max(|a_ij|, |b_ij|). NaN is close to nothing. */
export const allClose = syncForm(closenessOf, 2, ['rtol', 'atol']);
export const allCloseAsync = promiseForm(closenessOf, 2, ['rtol', 'atol']);

// The same entries in another arrangement, as copies.
import { EigenforgeError } from '../../../core/error.js';
import { type AnyMatrix, cloneMatrix, zerosLike } from '../../../core/matrix.js';
import type { DenseOf } from '../../../core/operand.js';
import { native, type Operation, promiseForm, syncForm } from '../../../core/operation.js';
import { readChoice } from '../../../core/validate.js';
import { asVector, type MatrixOrVector, readSide, toMatrixOrColumn, type VectorOf, withShape } from './shapes.js';

export interface OrderOptions {
  /** How entries are read and written. Default: `'row-major'`, as in NumPy. */
  order?: 'row-major' | 'column-major';
}

export function* flipped(a: AnyMatrix, conjugate = false): Operation<AnyMatrix> {
  const result = zerosLike(a, a.cols, a.rows);
  yield* native('transpose', { complex: a.isComplex, a, conjugate, result });
  return result;
}

function transposeOf(conjugate: boolean) {
  return function* <A extends MatrixOrVector>(a: A, _options?: object): Operation<DenseOf<A>> {
    return (yield* flipped(toMatrixOrColumn(a, 'a'), conjugate)) as DenseOf<A>;
  };
}

/** Aᵀ. A vector is a column, so it gives a matrix with one row. */
export const transpose = syncForm(transposeOf(false), 1);
export const transposeAsync = promiseForm(transposeOf(false), 1);

/** The conjugate transpose Aᴴ. */
export const adjoint = syncForm(transposeOf(true), 1);
export const adjointAsync = promiseForm(transposeOf(true), 1);

function* reshapeOf<A extends MatrixOrVector>(
  given: A,
  rows: number,
  cols: number,
  options?: OrderOptions,
): Operation<DenseOf<A>> {
  const order = readChoice(options?.order ?? 'row-major', 'order', ['row-major', 'column-major']);
  const a = toMatrixOrColumn(given, 'a');
  const count = a.rows * a.cols;
  const m = rows === -1 ? count / readSide(cols, 'cols') : readSide(rows, 'rows');
  const n = cols === -1 ? count / m : readSide(cols, 'cols');
  if (!Number.isInteger(m) || !Number.isInteger(n) || m * n !== count)
    throw new EigenforgeError('DIMENSION_MISMATCH', `a has ${count} entries, which do not fill ${rows}×${cols}`);
  if (order === 'column-major') return withShape(cloneMatrix(a), m, n) as DenseOf<A>;
  return (yield* flipped(withShape(yield* flipped(a), n, m))) as DenseOf<A>;
}

/**
 * The entries in a matrix of another shape. A side of −1 follows from the other.
 * @example reshape([1, 2, 3, 4], 2, -1).toArray(); // [[1, 2], [3, 4]]
 */
export const reshape = syncForm(reshapeOf, 3, ['order']);
export const reshapeAsync = promiseForm(reshapeOf, 3, ['order']);

/** The entries as one vector. With `order: 'column-major'` this is vec(A). */
export function flatten<A extends MatrixOrVector>(a: A, options?: OrderOptions): VectorOf<A> {
  return asVector(reshape(a, -1, 1, options));
}

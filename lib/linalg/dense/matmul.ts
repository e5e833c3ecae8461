import { EigenforgeError } from '../../core/error.js';
import { shapeOf, zerosLike } from '../../core/matrix.js';
import {
  isVectorLike,
  type MatrixLike,
  type SolutionOf,
  shapedLike,
  toColumn,
  toDense,
  unifyScalars,
  type VectorLike,
} from '../../core/operand.js';
import { native, type Operation, promiseForm, syncForm } from '../../core/operation.js';
import { smallProduct } from './small.js';

export function* multiply<A extends MatrixLike, B extends MatrixLike | VectorLike>(
  left: A,
  right: B,
): Operation<SolutionOf<A, B>> {
  const isColumn = isVectorLike(right) && (right.length > 0 || !Array.isArray(right));
  const [a, b] = unifyScalars(toDense(left, 'a'), isColumn ? toColumn(right, 'b') : toDense(right, 'b'));
  if (a.cols !== b.rows) {
    throw new EigenforgeError(
      'DIMENSION_MISMATCH',
      `a is ${shapeOf(a)} and b is ${shapeOf(b)}, but b must have as many rows as a has columns`,
    );
  }
  const small = smallProduct(a, b);
  const product = small ?? zerosLike(a, a.rows, b.cols);
  if (!small) yield* native('matmul', { complex: a.isComplex, a, b, product });
  return isColumn ? shapedLike(right, product) : (product as SolutionOf<A, B>);
}

const general = syncForm(multiply, 2);

/**
 * The matrix product A B. A vector `b` gives a vector.
 * @example matmul([[1, 2], [3, 4]], [[0, 1], [1, 0]]).toArray(); // [[2, 1], [4, 3]]
 */
export function matmul<A extends MatrixLike, B extends MatrixLike | VectorLike>(
  a: A,
  b: B,
  ...surplus: []
): SolutionOf<A, B> {
  // At 4×4, even starting an operation would be a third of the time.
  return ((surplus.length === 0 && smallProduct(a, b)) || general(a, b, ...surplus)) as SolutionOf<A, B>;
}
export const matmulAsync = promiseForm(multiply, 2);

import { EigenforgeError } from '../../core/error.js';
import { shapeOf, zerosLike } from '../../core/matrix.js';
import { type DenseOf, type MatrixLike, toDense, unifyScalars } from '../../core/operand.js';
import { native, type Operation, promiseForm, syncForm } from '../../core/operation.js';
import { smallProduct } from './small.js';

export function* multiply<A extends MatrixLike, B extends MatrixLike>(left: A, right: B): Operation<DenseOf<A, B>> {
  const [a, b] = unifyScalars(toDense(left, 'a'), toDense(right, 'b'));
  if (a.cols !== b.rows) {
    throw new EigenforgeError(
      'DIMENSION_MISMATCH',
      `a is ${shapeOf(a)} and b is ${shapeOf(b)}, but b must have as many rows as a has columns`,
    );
  }
  const small = smallProduct(a, b);
  if (small) return small as DenseOf<A, B>;
  const product = zerosLike(a, a.rows, b.cols);
  yield* native('matmul', { complex: a.isComplex, a, b, product });
  return product as DenseOf<A, B>;
}

const general = syncForm(multiply, 2);

/**
 * The matrix product A B.
 * @example matmul([[1, 2], [3, 4]], [[0, 1], [1, 0]]).toArray(); // [[2, 1], [4, 3]]
 */
export function matmul<A extends MatrixLike, B extends MatrixLike>(a: A, b: B, ...surplus: []): DenseOf<A, B> {
  // At 4×4, even starting an operation would be a third of the time.
  return ((surplus.length === 0 && smallProduct(a, b)) || general(a, b, ...surplus)) as DenseOf<A, B>;
}
export const matmulAsync = promiseForm(multiply, 2);

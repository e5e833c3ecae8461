import { EigenforgeError } from '../../core/error.js';
import { Matrix, type MatrixLike, shapeOf, toMatrix } from '../../core/matrix.js';
import { type JobOptions, native, type Operation, runAsync, runSync } from '../../core/operation.js';

function* multiply(left: MatrixLike, right: MatrixLike): Operation<Matrix> {
  const a = toMatrix(left, 'a');
  const b = toMatrix(right, 'b');
  if (a.cols !== b.rows) {
    throw new EigenforgeError(
      'DIMENSION_MISMATCH',
      `a is ${shapeOf(a)} and b is ${shapeOf(b)}, but b must have as many rows as a has columns`,
    );
  }
  const product = new Matrix(a.rows, b.cols);
  yield* native('matmul', { a, b, product });
  return product;
}

/**
 * The matrix product A B.
 * @example matmul([[1, 2], [3, 4]], [[0, 1], [1, 0]]).toArray(); // [[2, 1], [4, 3]]
 */
export function matmul(a: MatrixLike, b: MatrixLike): Matrix {
  return runSync(multiply(a, b));
}

/** The matrix product A B, off the event loop. */
export function matmulAsync(a: MatrixLike, b: MatrixLike, options?: JobOptions): Promise<Matrix> {
  return runAsync(options, [], () => multiply(a, b));
}

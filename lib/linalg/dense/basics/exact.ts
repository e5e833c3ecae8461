// Sums and products that are computed exactly and rounded once, to nearest. Terms and partial sums
// may lie beyond the range of a double; only a result that does is an error.
import { EigenforgeError } from '../../../core/error.js';
import { shapeOf, zerosLike } from '../../../core/matrix.js';
import { requireMemory } from '../../../core/memory.js';
import {
  type MatrixLike,
  requireSquare,
  type ScalarOf,
  type SolutionOf,
  shapedLike,
  toColumn,
  toDense,
  unifyScalars,
} from '../../../core/operand.js';
import { callNative, native, type Operation, promiseForm, syncForm } from '../../../core/operation.js';
import { diagonalColumn } from './diagonal.js';
import { type AnyVector, type MatrixOrVector, requireSameShape, toMatrixOrColumn } from './shapes.js';

function* sumOf<A extends MatrixOrVector>(given: A): Operation<ScalarOf<A>> {
  const a = toMatrixOrColumn(given, 'a');
  return yield* native<ScalarOf<A>>('exactTotal', { complex: a.isComplex, name: 'a', a });
}

/**
 * The correctly rounded sum of all entries, whatever their order.
 * @example exactSum([1e100, 1, -1e100]); // 1
 */
export const exactSum = syncForm(sumOf, 1);
export const exactSumAsync = promiseForm(sumOf, 1);

/** The correctly rounded sum of the diagonal of a square matrix. */
export function trace<A extends MatrixLike>(a: A): ScalarOf<A> {
  const terms = diagonalColumn(requireSquare(toDense(a, 'a'), 'a'), 0);
  return callNative('exactTotal', { complex: terms.isComplex, name: 'diagonal(a)', 'diagonal(a)': terms });
}

function* dotOf<X extends AnyVector, Y extends AnyVector>(left: X, right: Y): Operation<ScalarOf<X, Y>> {
  const [x, y] = unifyScalars(toColumn(left, 'x'), toColumn(right, 'y'));
  requireSameShape(x, y, ['x', 'y']);
  return yield* native<ScalarOf<X, Y>>('exactDot', { complex: x.isComplex, x, y });
}

/** The correctly rounded xᴴ y: a complex x is conjugated, as in NumPy's `vdot`. */
export const exactDot = syncForm(dotOf, 2);
export const exactDotAsync = promiseForm(dotOf, 2);

function* productOf<A extends MatrixLike, B extends MatrixOrVector>(left: A, right: B): Operation<SolutionOf<A, B>> {
  const [a, b] = unifyScalars(toDense(left, 'a'), toMatrixOrColumn(right, 'b'));
  if (a.cols !== b.rows) {
    throw new EigenforgeError(
      'DIMENSION_MISMATCH',
      `a is ${shapeOf(a)} and b is ${shapeOf(b)}, but b must have as many rows as a has columns`,
    );
  }
  const result = zerosLike(a, a.rows, b.cols);
  requireMemory(result.data.length + b.data.length, 'this exact product');
  yield* native('exactMatmul', { complex: a.isComplex, a, b, result });
  return shapedLike(right, result);
}

/** A B with every entry correctly rounded. B may be a vector. Far slower than `matmul`. */
export const exactMatmul = syncForm(productOf, 2);
export const exactMatmulAsync = promiseForm(productOf, 2);

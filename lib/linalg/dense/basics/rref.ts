import { type AnyMatrix, zerosLike } from '../../../core/matrix.js';
import { type DenseOf, type MatrixLike, toDense } from '../../../core/operand.js';
import { native, type Operation, promiseForm, syncForm } from '../../../core/operation.js';
import { readNonnegative } from './shapes.js';

export interface RrefOptions {
  /**
   * A pivot must be larger than this. By default it must stand out from rounding noise once rows
   * and columns are scaled to equal size.
   */
  tolerance?: number;
}

export interface EchelonForm<M = AnyMatrix> {
  matrix: M;
  /** Ascending. These columns of A span its range. */
  pivotColumns: number[];
  rank: number;
}

function* echelonFormOf<A extends MatrixLike>(given: A, options?: RrefOptions): Operation<EchelonForm<DenseOf<A>>> {
  const tolerance = options?.tolerance === undefined ? undefined : readNonnegative(options.tolerance, 'tolerance');
  const a = toDense(given, 'a');
  const result = zerosLike(a, a.rows, a.cols);
  const pivotColumns = yield* native<number[]>('reduceToEchelon', { complex: a.isComplex, a, tolerance, result });
  return { matrix: result as DenseOf<A>, pivotColumns, rank: pivotColumns.length };
}

/**
 * The reduced row echelon form. For measured data, `rank` and `nullSpace` are more reliable.
 * @example rref([[1, 2, 3], [2, 4, 7]]).pivotColumns; // [0, 2]
 */
export const rref = syncForm(echelonFormOf, 1, ['tolerance']);
export const rrefAsync = promiseForm(echelonFormOf, 1, ['tolerance']);

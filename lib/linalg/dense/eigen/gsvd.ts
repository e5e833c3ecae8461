import { EigenforgeError } from '../../../core/error.js';
import { type AnyMatrix, type Matrix, shapeOf } from '../../../core/matrix.js';
import { requireMemory } from '../../../core/memory.js';
import {
  adopt,
  type DenseOf,
  type MatrixLike,
  type NativeMatrix,
  toDense,
  unifyScalars,
} from '../../../core/operand.js';
import { native, type Operation, promiseForm, syncForm } from '../../../core/operation.js';
import { type NativeSpectrum, type SpectrumReport, spectrumReport } from './spectrum.js';

/** For A m×n and B p×n. */
export interface GeneralizedSvd<M extends AnyMatrix = AnyMatrix> {
  /** Unitary: m×m and p×p. */
  u: M;
  v: M;
  /** n×rank, with independent columns. */
  x: M;
  /** m×rank and p×rank, with at most one nonzero in a row or column, and CᵀC + SᵀS = I. */
  c: Matrix;
  s: Matrix;
  /** Each column's entry in C over that in S: descending, from Infinity where only A acts. */
  values: Float64Array;
  /** Of A stacked on B. */
  rank: number;
  report: SpectrumReport;
}

type NativeGsvd = NativeSpectrum & Record<'u' | 'v' | 'x' | 'c' | 's', NativeMatrix>;

function* decomposePair<A extends MatrixLike, B extends MatrixLike>(
  first: A,
  second: B,
): Operation<GeneralizedSvd<DenseOf<A, B>>> {
  const [a, b] = unifyScalars(toDense(first, 'a'), toDense(second, 'b'));
  if (a.cols !== b.cols) {
    throw new EigenforgeError(
      'DIMENSION_MISMATCH',
      `a is ${shapeOf(a)} and b is ${shapeOf(b)}, but they must have equally many columns`,
    );
  }
  requireMemory(
    (a.isComplex ? 2 : 1) * 3 * (a.rows ** 2 + b.rows ** 2 + a.cols * (a.rows + b.rows + 2 * a.cols)),
    () => `the generalized SVD of a ${shapeOf(a)} and a ${shapeOf(b)} matrix`,
    'reduce a tall matrix to the R of its QR factorization first',
  );
  const { u, v, x, c, s, values, errors } = yield* native<NativeGsvd>('gsvd', { complex: a.isComplex, a, b });
  return {
    u: adopt(u),
    v: adopt(v),
    x: adopt(x),
    c: adopt(c),
    s: adopt(s),
    values,
    rank: values.length,
    report: spectrumReport('jacobi', values, errors, 'generalized singular values', 'part'),
  };
}

/**
 * A = U C Xᴴ and B = V S Xᴴ, for any two matrices with equally many columns.
 * @example gsvd([[6, 0], [0, 1]], [[2, 0], [0, 2]]).values; // [3, 0.5]
 */
export const gsvd = syncForm(decomposePair, 2);
export const gsvdAsync = promiseForm(decomposePair, 2);

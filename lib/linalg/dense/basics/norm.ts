import { shapeOf } from '../../../core/matrix.js';
import { requireMemory } from '../../../core/memory.js';
import { type JobOptions, native, type Operation, promiseForm, syncForm } from '../../../core/operation.js';
import { invalidArgument, listChoices } from '../../../core/validate.js';
import { type MatrixOrVector, overflowError, toMatrixOrColumn } from './shapes.js';

/** For a matrix, the number is 1, 2 or Infinity; for a vector, any p ≥ 1. */
export type NormKind = number | 'frobenius' | 'max' | 'nuclear';

const MATRIX_NORMS: readonly NormKind[] = [1, 2, Infinity, 'frobenius', 'max', 'nuclear'];

function* normOf(given: MatrixOrVector, kind: NormKind = 'frobenius'): Operation<number> {
  const a = toMatrixOrColumn(given, 'a');
  const complex = a.isComplex;
  let value: number;
  if (MATRIX_NORMS.includes(kind)) {
    if (kind === 2 || kind === 'nuclear') requireMemory(a.data.length, () => `this norm of a ${shapeOf(a)} matrix`);
    value = yield* native<number>('matrixNorm', { complex, a, kind: String(kind) });
  } else if (a.cols === 1 && typeof kind === 'number' && kind >= 1) {
    value = yield* native<number>('pNorm', { complex, a, p: kind });
  } else {
    throw invalidArgument('kind', `${listChoices(MATRIX_NORMS)}, or for a vector any number from 1`, kind);
  }
  if (!Number.isFinite(value)) throw overflowError('the norm');
  return value;
}

/**
 * A norm of a matrix or vector. The default, as in NumPy, is the root of the sum of squares.
 * @example norm([3, 4]); // 5
 * @example norm(a, 2); // the largest singular value
 */
export const norm = syncForm(normOf, 2);
export const normAsync: (a: MatrixOrVector, kind?: NormKind, options?: JobOptions) => Promise<number> = promiseForm(
  normOf,
  2,
);

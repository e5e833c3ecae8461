import { EigenforgeError } from '../../core/error.js';
import type { Matrix } from '../../core/matrix.js';
import { requireSquare, toRealMatrix } from '../../core/operand.js';

/** A real matrix with one row and one column for each of at least one site. */
export function toSiteMatrix(value: unknown, name: string): Matrix {
  const matrix = requireSquare(toRealMatrix(value, name), name);
  if (matrix.rows === 0) throw new EigenforgeError('DIMENSION_MISMATCH', `${name} must not be empty`);
  return matrix;
}

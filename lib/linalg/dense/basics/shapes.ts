// Arguments that may be a vector or a matrix, and results of the same kind.
import { EigenforgeError } from '../../../core/error.js';
import {
  type AnyMatrix,
  type Complex,
  ComplexMatrix,
  isComplexNumber,
  Matrix,
  shapeOf,
  type Vector,
} from '../../../core/matrix.js';
import {
  type DenseOf,
  isVectorLike,
  type MatrixLike,
  toColumn,
  toDense,
  type VectorLike,
} from '../../../core/operand.js';
import { invalidArgument, readInteger } from '../../../core/validate.js';

export type MatrixOrVector = MatrixLike | VectorLike;
export type Scalar = number | Complex;

/** A vector, or a matrix with one row or column. */
export type AnyVector = VectorLike | AnyMatrix;

/** A vector of entries from A and B. A complex one is a matrix with one column. */
export type VectorOf<A, B = Matrix> = DenseOf<A, B> extends Matrix ? Float64Array : ComplexMatrix;

/** A vector if A is one, and otherwise a matrix. */
export type ShapedLike<A, B = Matrix> = A extends Vector ? VectorOf<A, B> : DenseOf<A, B>;

const LONGEST_SIDE = 2 ** 31 - 1;

export function readSide(value: unknown, name: string): number {
  return readInteger(value, name, 0, LONGEST_SIDE);
}

export interface OffsetOptions {
  /** Which diagonal: 0 is the main one (the default), 1 the next above and −1 the next below. */
  offset?: number;
}

export function readOffset(value: unknown): number {
  return readInteger(value ?? 0, 'offset', -LONGEST_SIDE, LONGEST_SIDE);
}

export function readNonnegative(value: unknown, name: string): number {
  if (typeof value === 'number' && value >= 0 && value < Infinity) return value;
  throw invalidArgument(name, 'a finite number, 0 or more', value);
}

/** A vector becomes one column. */
export function toMatrixOrColumn(value: unknown, name: string): AnyMatrix {
  return isVectorLike(value) ? toColumn(value, name) : toDense(value, name);
}

export function asVector<Result>(column: AnyMatrix): Result {
  return (column.isComplex ? withShape(column, column.rows * column.cols, 1) : column.data) as Result;
}

/** The same data, shared. */
export function withShape(a: AnyMatrix, rows: number, cols: number): AnyMatrix {
  return new (a.isComplex ? ComplexMatrix : Matrix)(rows, cols, a.data);
}

export function isScalar(value: unknown): value is Scalar {
  return typeof value === 'number' || isComplexNumber(value);
}

/** A finite number, real or complex, as a 1×1 matrix. */
export function scalarMatrix(value: unknown, name: string): AnyMatrix {
  if (!isScalar(value)) throw invalidArgument(name, 'a number or { re, im }', value);
  const a = typeof value === 'number' ? new Matrix(1, 1, [value]) : new ComplexMatrix(1, 1, [value.re, value.im]);
  if (a.data.every(Number.isFinite)) return a;
  throw new EigenforgeError(
    'NON_FINITE',
    `${name} holds ${a.data.find((x) => !Number.isFinite(x))}; it must be finite`,
  );
}

export function requireSameShape(a: AnyMatrix, b: AnyMatrix, [first, second] = ['a', 'b']): void {
  if (a.rows === b.rows && a.cols === b.cols) return;
  throw new EigenforgeError(
    'DIMENSION_MISMATCH',
    `${first} is ${shapeOf(a)} and ${second} is ${shapeOf(b)}, but they must have the same shape`,
  );
}

export function overflowError(what: string, remedy = 'rescale the input'): EigenforgeError {
  return new EigenforgeError('OVERFLOW', `${what} exceeds the largest double, 1.8e308; ${remedy}`);
}

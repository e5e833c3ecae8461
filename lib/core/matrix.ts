import { isFloat64Array } from 'node:util/types';
import { EigenforgeError } from './error.js';
import { allocate, requireMemory } from './memory.js';
import { invalidArgument, readInteger } from './validate.js';

export type Vector = readonly number[] | Float64Array;

/** A `Matrix`, or an array of rows. */
export type MatrixLike = Matrix | readonly Vector[];

/** BLAS counts with 32-bit integers. */
const LONGEST_SIDE = 2 ** 31 - 1;

/** A dense real matrix. */
export class Matrix {
  readonly rows: number;
  readonly cols: number;
  /** Column-major: entry (i, j) is `data[i + j * rows]`. */
  readonly data: Float64Array;

  /**
   * A matrix of zeros, or of `data` in column-major order. A `Float64Array` is shared with the
   * matrix; a plain array is copied.
   */
  constructor(rows: number, cols: number, data?: Vector) {
    this.rows = readInteger(rows, 'rows', 0, LONGEST_SIDE);
    this.cols = readInteger(cols, 'cols', 0, LONGEST_SIDE);
    if (data === undefined) {
      requireMemory(rows * cols, `a ${rows}×${cols} matrix`);
      this.data = allocate(Float64Array, rows * cols);
      return;
    }
    this.data = toVector(data, 'data');
    if (data.length !== rows * cols) {
      throw new EigenforgeError(
        'DIMENSION_MISMATCH',
        `data has ${data.length} entries, but a ${rows}×${cols} matrix needs ${rows * cols}`,
      );
    }
  }

  /**
   * Copies an array of rows, or another matrix.
   * @example Matrix.from([[1, 2], [3, 4]]).get(0, 1); // 2
   */
  static from(rows: MatrixLike): Matrix {
    return copyOfMatrix(rows, 'rows');
  }

  get(i: number, j: number): number {
    return this.data[offsetOf(this, i, j)];
  }

  set(i: number, j: number, value: number): this {
    if (typeof value !== 'number') throw invalidArgument('value', 'a number', value);
    this.data[offsetOf(this, i, j)] = value;
    return this;
  }

  /** The entries as an array of rows. */
  toArray(): number[][] {
    return Array.from({ length: this.rows }, (_, i) =>
      Array.from({ length: this.cols }, (_, j) => this.data[i + j * this.rows]),
    );
  }
}

function offsetOf(matrix: Matrix, i: number, j: number): number {
  return (
    readInteger(i, 'the row index', 0, matrix.rows - 1) +
    matrix.rows * readInteger(j, 'the column index', 0, matrix.cols - 1)
  );
}

function isVector(value: unknown): value is Vector {
  return Array.isArray(value) || isFloat64Array(value);
}

/** A typed array would turn '1', null and undefined into numbers without a word. */
function copyEntries(source: Vector, name: () => string, target: Float64Array, offset: number, step: number): void {
  for (let k = 0; k < source.length; k++) {
    const value = source[k];
    if (typeof value !== 'number') throw invalidArgument(`${name()}[${k}]`, 'a number', value);
    target[offset + k * step] = value;
  }
}

/** The argument itself if it is a Float64Array, so the result must not be changed. */
export function toVector(value: unknown, name: string): Float64Array {
  if (isFloat64Array(value)) return value;
  if (!Array.isArray(value)) throw invalidArgument(name, 'an array of numbers or a Float64Array', value);
  const vector = allocate(Float64Array, value.length);
  copyEntries(value, () => name, vector, 0, 1);
  return vector;
}

/** The argument itself if it is a Matrix, so the result must not be changed. */
export function toMatrix(value: unknown, name: string): Matrix {
  if (value instanceof Matrix) {
    if (value.data.length === value.rows * value.cols) return value;
    throw new EigenforgeError(
      'INVALID_ARGUMENT',
      `${name} is ${shapeOf(value)} but holds ${value.data.length} numbers; its buffer was transferred or resized`,
    );
  }
  if (!Array.isArray(value) || (value.length > 0 && !isVector(value[0]))) {
    throw invalidArgument(name, 'a Matrix or an array of rows, such as [[1, 2], [3, 4]]', value);
  }
  const matrix = new Matrix(value.length, value[0]?.length ?? 0);
  for (let i = 0; i < matrix.rows; i++) {
    const row: unknown = value[i];
    if (!isVector(row)) throw invalidArgument(`${name}[${i}]`, 'a row of numbers', row);
    if (row.length !== matrix.cols) {
      throw new EigenforgeError(
        'DIMENSION_MISMATCH',
        `${name}[${i}] has ${row.length} entries, but ${name}[0] has ${matrix.cols}; all rows must be equally long`,
      );
    }
    copyEntries(row, () => `${name}[${i}]`, matrix.data, i, matrix.rows);
  }
  return matrix;
}

/** For an argument that is read again after the call has returned. */
export function copyOfMatrix(value: unknown, name: string): Matrix {
  const matrix = toMatrix(value, name);
  if (matrix !== value) return matrix;
  const copy = new Matrix(matrix.rows, matrix.cols);
  copy.data.set(matrix.data);
  return copy;
}

export function toSquareMatrix(value: unknown, name: string): Matrix {
  const matrix = toMatrix(value, name);
  if (matrix.rows === matrix.cols && matrix.rows > 0) return matrix;
  throw new EigenforgeError('DIMENSION_MISMATCH', `${name} must be square and not empty, but is ${shapeOf(matrix)}`);
}

export function shapeOf(matrix: Matrix): string {
  return `${matrix.rows}×${matrix.cols}`;
}

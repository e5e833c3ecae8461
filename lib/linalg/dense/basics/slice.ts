// Parts of a matrix, as copies.
import { type AnyMatrix, zerosLike } from '../../../core/matrix.js';
import { allocate } from '../../../core/memory.js';
import { type DenseOf, type MatrixLike, shapedLike, toDense } from '../../../core/operand.js';
import { native, type Operation, promiseForm, runSync, syncForm } from '../../../core/operation.js';
import { invalidArgument, isRecord, readInteger, readOptions } from '../../../core/validate.js';
import {
  asVector,
  type MatrixOrVector,
  type OffsetOptions,
  readOffset,
  type ShapedLike,
  toMatrixOrColumn,
  type VectorOf,
} from './shapes.js';

/** As Python's start:stop:step. `stop` is left out, negative ends count from the end, and both are clipped. */
export interface IndexRange {
  start?: number;
  stop?: number;
  step?: number;
}

/** A range, a list of indices or one index. −1 is the last. */
export type Selection = IndexRange | readonly number[] | Int32Array | number;

export interface SliceOptions {
  /** Default: all. */
  rows?: Selection;
  cols?: Selection;
}

export function readIndex(value: unknown, name: string, length: number): number {
  if (length === 0) throw invalidArgument(name, 'an index into a side that is not empty', value);
  const index = readInteger(value, name, -length, length - 1);
  return index < 0 ? index + length : index;
}

function rangeIndices(range: unknown, name: string, length: number): Int32Array {
  const given = readOptions(range, name, ['start', 'stop', 'step']);
  const whole = (key: keyof IndexRange): number =>
    readInteger(given[key], `${name}.${key}`, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
  const step = given.step === undefined ? 1 : whole('step');
  if (step === 0) throw invalidArgument(`${name}.step`, 'a whole number other than 0', step);
  const [least, most] = step > 0 ? [0, length] : [-1, length - 1];
  const end = (key: 'start' | 'stop', fallback: number): number => {
    if (given[key] === undefined) return fallback;
    const index = whole(key);
    return Math.min(most, Math.max(least, index < 0 ? index + length : index));
  };
  const start = end('start', step > 0 ? least : most);
  const stop = end('stop', step > 0 ? most : least);
  const indices = allocate(Int32Array, Math.max(0, Math.ceil((stop - start) / step)));
  for (let k = 0; k < indices.length; k++) indices[k] = start + k * step;
  return indices;
}

function readSelection(value: unknown, name: string, length: number): Int32Array {
  if (typeof value === 'number') return Int32Array.of(readIndex(value, name, length));
  if (value === undefined || isRecord(value)) return rangeIndices(value, name, length);
  if (!Array.isArray(value) && !(value instanceof Int32Array))
    throw invalidArgument(name, 'an index, a list of indices or { start, stop, step }', value);
  const indices = allocate(Int32Array, value.length);
  for (let k = 0; k < indices.length; k++) indices[k] = readIndex(value[k], `${name}[${k}]`, length);
  return indices;
}

export function* gather(a: AnyMatrix, options: SliceOptions | undefined): Operation<AnyMatrix> {
  const rows = readSelection(options?.rows, 'rows', a.rows);
  const cols = readSelection(options?.cols, 'cols', a.cols);
  const result = zerosLike(a, rows.length, cols.length);
  yield* native('gather', { complex: a.isComplex, a, rows, cols, result });
  return result;
}

function* sliceOf<A extends MatrixOrVector>(a: A, options?: SliceOptions): Operation<ShapedLike<A>> {
  return shapedLike(a, yield* gather(toMatrixOrColumn(a, 'a'), options));
}

/**
 * The chosen rows and columns. A vector is one column.
 * @example slice(a, { rows: { start: 1 }, cols: [0, -1] }); // NumPy's a[1:, [0, -1]]
 */
export const slice = syncForm(sliceOf, 1, ['rows', 'cols']);
export const sliceAsync = promiseForm(sliceOf, 1, ['rows', 'cols']);

/** Row i as a vector. −1 is the last. */
export function row<A extends MatrixLike>(a: A, i: number): VectorOf<A> {
  const matrix = toDense(a, 'a');
  return asVector(runSync(gather(matrix, { rows: readIndex(i, 'i', matrix.rows) })));
}

/** Column j as a vector. −1 is the last. */
export function column<A extends MatrixLike>(a: A, j: number): VectorOf<A> {
  const matrix = toDense(a, 'a');
  return asVector(runSync(gather(matrix, { cols: readIndex(j, 'j', matrix.cols) })));
}

function triangleOf(upper: boolean) {
  return function* <A extends MatrixLike>(given: A, options?: OffsetOptions): Operation<DenseOf<A>> {
    const a = toDense(given, 'a');
    const result = zerosLike(a, a.rows, a.cols);
    yield* native('copyTriangle', { complex: a.isComplex, a, upper, offset: readOffset(options?.offset), result });
    return result as DenseOf<A>;
  };
}

/** The entries on and below a diagonal, with zeros above. */
export const tril = syncForm(triangleOf(false), 1, ['offset']);
export const trilAsync = promiseForm(triangleOf(false), 1, ['offset']);

/** The entries on and above a diagonal, with zeros below. */
export const triu = syncForm(triangleOf(true), 1, ['offset']);
export const triuAsync = promiseForm(triangleOf(true), 1, ['offset']);

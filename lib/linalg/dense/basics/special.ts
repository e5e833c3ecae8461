// Named matrices.
import { EigenforgeError } from '../../../core/error.js';
import { type AnyMatrix, Matrix, type Vector, zerosLike } from '../../../core/matrix.js';
import { type DenseOf, toColumn, unifyScalars } from '../../../core/operand.js';
import { runSync } from '../../../core/operation.js';
import { describe } from '../../../core/validate.js';
import { combineMatrices } from './arithmetic.js';
import { conj } from './complex-parts.js';
import { fromFunction } from './construct.js';
import { type AnyVector, overflowError, readSide, scalarMatrix } from './shapes.js';
import { slice } from './slice.js';
import { vstack } from './stack.js';

/** The last orders whose entries are all below the largest double. */
const LARGEST_INVERSE_HILBERT = 203;
const LARGEST_PASCAL = 515;

function readOrder(n: number, largest: number, name: string): number {
  if (readSide(n, 'n') <= largest) return n;
  throw overflowError(`an entry of ${name}(${n})`, `the largest order is ${largest}`);
}

/** The inverse of the exact Hilbert matrix. Its entries are integers: exact to n = 12, then correctly rounded. */
export function inverseHilbert(n: number): Matrix {
  const order = BigInt(readOrder(n, LARGEST_INVERSE_HILBERT, 'inverseHilbert'));
  // The entry is p_i p_j / (i + j + 1), with p_i = (−1)^i (n + i)! / (i!² (n − i − 1)!).
  const p = [order];
  for (let i = 1n; i < order; i++) p.push((-p[p.length - 1] * (order + i) * (order - i)) / (i * i));
  return fromFunction(n, n, (i, j) => Number((p[i] * p[j]) / BigInt(i + j + 1)));
}

/** The binomial coefficients C(i + j, i): exact to n = 29, then correctly rounded. */
export function pascal(n: number): Matrix {
  const row = new Array<bigint>(readOrder(n, LARGEST_PASCAL, 'pascal')).fill(1n);
  return fromFunction(n, n, (i, j) => {
    if (i > 0 && j > 0) row[j] += row[j - 1];
    return Number(row[j]);
  });
}

/** Tridiagonal, with |i − (n − 1)/2| on the diagonal and ones beside it. Its large eigenvalues come in close pairs. */
export function wilkinson(n: number): Matrix {
  const a = new Matrix(readSide(n, 'n'), n);
  for (let i = 0; i < n; i++) {
    a.set(i, i, Math.abs(i - (n - 1) / 2));
    if (i > 0) a.set(i, i - 1, 1).set(i - 1, i, 1);
  }
  return a;
}

/** The matrix whose column j is the stretch of `values` that starts at `start(j)`. */
function fromWindows(values: AnyMatrix, rows: number, cols: number, start: (j: number) => number): AnyMatrix {
  const a = zerosLike(values, rows, cols);
  const parts = a.isComplex ? 2 : 1;
  for (let j = 0; j < cols; j++)
    a.data.set(values.data.subarray(parts * start(j), parts * (start(j) + rows)), parts * j * rows);
  return a;
}

function requireSharedCorner(column: AnyMatrix, i: number, row: AnyMatrix, rowName: string): void {
  if (column.rows === 0 || row.rows === 0) return;
  const parts = column.isComplex ? 2 : 1;
  const agrees = (x: number, part: number): boolean => [column.data[parts * i + part]].includes(x);
  if (row.data.subarray(0, parts).every(agrees)) return;
  throw new EigenforgeError(
    'INVALID_ARGUMENT',
    `firstColumn[${i}] is ${describe(column.get(i, 0))} and ${rowName}[0] is ${describe(row.get(0, 0))}, but they are the same entry`,
  );
}

/**
 * Constant along each diagonal. Without `firstRow`, the upper triangle is the conjugate of the lower.
 * @example toeplitz([1, 2], [1, 3, 4]).toArray(); // [[1, 3, 4], [2, 1, 3]]
 */
export function toeplitz<C extends AnyVector, R extends AnyVector = Vector>(
  firstColumn: C,
  firstRow?: R,
): DenseOf<C, R> {
  const given = toColumn(firstColumn, 'firstColumn');
  const [column, row] = unifyScalars(given, firstRow === undefined ? conj(given) : toColumn(firstRow, 'firstRow'));
  if (firstRow !== undefined) requireSharedCorner(column, 0, row, 'firstRow');
  const values = vstack([slice(row, { rows: { stop: 0, step: -1 } }), column]);
  return fromWindows(values, column.rows, row.rows, (j) => row.rows - 1 - j) as DenseOf<C, R>;
}

/**
 * Constant along each antidiagonal. Without `lastRow`, it is square with zeros below the main antidiagonal.
 * @example hankel([1, 2], [2, 3, 4]).toArray(); // [[1, 2, 3], [2, 3, 4]]
 */
export function hankel<C extends AnyVector, R extends AnyVector = Vector>(firstColumn: C, lastRow?: R): DenseOf<C, R> {
  const given = toColumn(firstColumn, 'firstColumn');
  const [column, row] = unifyScalars(given, toColumn(lastRow ?? new Matrix(given.rows, 1), 'lastRow'));
  if (lastRow !== undefined) requireSharedCorner(column, column.rows - 1, row, 'lastRow');
  const values = vstack([column, slice(row, { rows: { start: 1 } })]);
  return fromWindows(values, column.rows, row.rows, (j) => j) as DenseOf<C, R>;
}

/**
 * The matrix whose eigenvalues are the roots of c₀ + c₁ x + … + cₙ xⁿ: −cₙ₋₁/cₙ, …, −c₀/cₙ in the first row,
 * and ones below the diagonal.
 * @example companion([2, -3, 1]).toArray(); // [[3, -2], [1, 0]]
 */
export function companion<C extends AnyVector>(coefficients: C): DenseOf<C> {
  const c = toColumn(coefficients, 'coefficients');
  for (let k = 0; k < c.rows; k++) scalarMatrix(c.get(k, 0), `coefficients[${k}]`);
  const leading = slice(c, { rows: { start: -1 } });
  if (leading.data.every((part) => part === 0))
    throw new EigenforgeError('INVALID_ARGUMENT', 'coefficients must end with that of the highest power, not with 0');
  const n = c.rows - 1;
  const a = zerosLike(c, n, n);
  const ratios = runSync(combineMatrices('divide', slice(c, { rows: { start: -2, step: -1 } }), leading));
  const parts = a.isComplex ? 2 : 1;
  for (let j = 0; j < n; j++) {
    for (let part = 0; part < parts; part++) a.data[parts * j * n + part] = 0 - ratios.data[parts * j + part];
    if (j > 0) a.set(j, j - 1, 1);
  }
  return a as DenseOf<C>;
}

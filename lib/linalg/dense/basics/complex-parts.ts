import { EigenforgeError } from '../../../core/error.js';
import { type AnyMatrix, ComplexMatrix, cloneMatrix, Matrix, type Vector } from '../../../core/matrix.js';
import { type RealMatrixLike, shapedLike, type VectorLike } from '../../../core/operand.js';
import { callNative } from '../../../core/operation.js';
import { type MatrixOrVector, requireSameShape, type ShapedLike, toMatrixOrColumn } from './shapes.js';

type RealShapedLike<A> = A extends VectorLike ? Float64Array : Matrix;

const REAL = 0;
const IMAGINARY = 1;

/** The data as a real matrix with one row for each part. */
function partsOf({ rows, cols, data, isComplex }: AnyMatrix): object {
  return { rows: isComplex ? 2 : 1, cols: rows * cols, data };
}

function copyPart(source: AnyMatrix, from: number, target: AnyMatrix, to: number, sign = 1): void {
  if (source.rows * source.cols >= 2 ** 31)
    throw new EigenforgeError('TOO_LARGE', 'the matrix has 2³¹ entries or more; take its parts in slices');
  callNative('copyRow', { source: partsOf(source), from, target: partsOf(target), to, sign });
}

function readPart(value: unknown, name: string): Matrix {
  const part = toMatrixOrColumn(value, name);
  if (part.isComplex) throw new EigenforgeError('INVALID_ARGUMENT', `${name} must be real, but is complex`);
  return part;
}

/**
 * re + i im, from two real matrices or vectors. Without `im`, the imaginary parts are zero.
 * @example complex([[1, 2]], [[0, -1]]).get(0, 1); // { re: 2, im: -1 }
 */
export function complex(re: RealMatrixLike | Vector, im?: RealMatrixLike | Vector): ComplexMatrix {
  const realPart = readPart(re, 're');
  const result = ComplexMatrix.from(realPart);
  if (im === undefined) return result;
  const imaginaryPart = readPart(im, 'im');
  requireSameShape(realPart, imaginaryPart, ['re', 'im']);
  copyPart(imaginaryPart, REAL, result, IMAGINARY);
  return result;
}

function extractPart<Result>(given: unknown, part: number): Result {
  const a = toMatrixOrColumn(given, 'a');
  const result = new Matrix(a.rows, a.cols);
  if (a.isComplex || part === REAL) copyPart(a, part, result, REAL);
  return shapedLike(given, result);
}

/** The real parts. */
export function real<A extends MatrixOrVector>(a: A): RealShapedLike<A> {
  return extractPart(a, REAL);
}

/** The imaginary parts. */
export function imag<A extends MatrixOrVector>(a: A): RealShapedLike<A> {
  return extractPart(a, IMAGINARY);
}

/** The complex conjugates. */
export function conj<A extends MatrixOrVector>(a: A): ShapedLike<A> {
  const result = cloneMatrix(toMatrixOrColumn(a, 'a'));
  if (result.isComplex) copyPart(result, IMAGINARY, result, IMAGINARY, -1);
  return shapedLike(a, result);
}

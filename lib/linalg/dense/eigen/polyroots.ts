import { EigenforgeError } from '../../../core/error.js';
import type { AnyMatrix, ComplexMatrix } from '../../../core/matrix.js';
import { toColumn, type VectorLike } from '../../../core/operand.js';
import { native, type Operation, promiseForm, syncForm } from '../../../core/operation.js';
import { type Report, reportOf } from '../../../core/report.js';
import { ascendingOrder, complexColumn, moduliOf, type NativeSpectrum, reordered } from './spectrum.js';

/** `errorEstimate` is the largest relative error of a root. */
export interface RootsReport extends Report {
  /** Every polynomial whose coefficients round to the given ones has a root this near each. */
  valueErrors: Float64Array;
}

export interface PolynomialRoots {
  /** One column, ascending by real part and then by imaginary part. */
  roots: ComplexMatrix;
  report: RootsReport;
}

/** The error bounds take powers of numbers up to √2, which must stay far from overflow. */
const HIGHEST_DEGREE = 1800;

function* findRoots(input: VectorLike | AnyMatrix): Operation<PolynomialRoots> {
  const coefficients = toColumn(input, 'coefficients');
  const last = coefficients.data.findLastIndex((part) => part !== 0);
  if (last < 0) {
    throw new EigenforgeError('INVALID_ARGUMENT', 'coefficients must hold a nonzero: every number is a root of 0');
  }
  const degree = coefficients.isComplex ? last >> 1 : last;
  if (degree > HIGHEST_DEGREE) {
    throw new EigenforgeError('TOO_LARGE', `the polynomial has degree ${degree}, but the limit is ${HIGHEST_DEGREE}`);
  }
  const found = yield* native<NativeSpectrum>('polyroots', { complex: coefficients.isComplex, coefficients });
  const order = ascendingOrder(found.values);
  const roots = reordered(found.values, order);
  const errors = reordered(found.errors, order);
  const worst = moduliOf(roots).reduce(
    (sofar, modulus, k) => (errors[k] === 0 ? sofar : Math.max(sofar, errors[k] / Math.max(0, modulus - errors[k]))),
    0,
  );
  return {
    roots: complexColumn(roots),
    report: Object.assign(reportOf('companion', worst, 'the least accurate root'), { valueErrors: errors }),
  };
}

/**
 * The roots of c[0] + c[1] x + c[2] x² + …
 * @example polyroots([2, -3, 1]).roots.get(1, 0); // { re: 2, im: 0 }
 */
export const polyroots = syncForm(findRoots, 1);
export const polyrootsAsync = promiseForm(findRoots, 1);

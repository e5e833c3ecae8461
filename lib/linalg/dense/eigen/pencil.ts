// What `qz` and `eig` with `b` share.
import { EigenforgeError } from '../../../core/error.js';
import { type AnyMatrix, shapeOf } from '../../../core/matrix.js';
import { type NativeMatrix, requireSquare, toDense, unifyScalars } from '../../../core/operand.js';
import { moduliOf, type NativeSpectrum, type SpectrumReport, spectrumReport } from './spectrum.js';

export interface PencilReport extends SpectrumReport {
  /** The positions of the eigenvalues that rounding does not tell from infinity. */
  infinite: number[];
  /** Whether det(A − λB) is zero for every λ, to rounding. No eigenvalue is then assured. */
  singular: boolean;
}

export interface NativePencil extends NativeSpectrum {
  alpha: Float64Array;
  beta: Float64Array;
  conditions: Float64Array;
  right?: NativeMatrix;
  left?: NativeMatrix;
  singular: boolean;
  defective: boolean;
}

export function toPencil(first: unknown, second: unknown): [AnyMatrix, AnyMatrix] {
  const a = requireSquare(toDense(first, 'a'), 'a');
  const b = toDense(second, 'b');
  if (b.rows !== a.rows || b.cols !== a.cols) {
    throw new EigenforgeError('DIMENSION_MISMATCH', `b must be ${shapeOf(a)} as a is, but is ${shapeOf(b)}`);
  }
  return unifyScalars(a, b);
}

export function pencilReport(
  { values, errors }: NativeSpectrum,
  singular: boolean,
  extent: 'whole' | 'part',
): PencilReport {
  const moduli = moduliOf(values);
  const report = spectrumReport('qz', moduli, errors, 'eigenvalues', extent);
  const infinite = [...moduli.keys()].filter((k) => values[2 * k] === Infinity);
  if (singular) {
    report.warnings.push(
      'the pencil is singular: det(a − λb) vanishes for every λ, so some eigenvalues are arbitrary, and 0/0 is given as NaN',
    );
  } else if (infinite.length > 0) {
    report.warnings.push(`b is singular to rounding, which makes ${infinite.length} of the eigenvalues infinite`);
  }
  return Object.assign(report, { infinite, singular });
}

// What the eigenproblems share: the order of a spectrum, and its report. A spectrum arrives from the
// addon as a Float64Array of real and imaginary parts in turn.
import { ComplexMatrix } from '../../../core/matrix.js';
import { requireMemory } from '../../../core/memory.js';
import type { NativeMatrix } from '../../../core/operand.js';
import { type Report, reportOf } from '../../../core/report.js';

/** `errorEstimate` is the largest of `valueErrors` over the largest finite modulus among the values. */
export interface SpectrumReport extends Report {
  /** An estimate of the absolute error of each value. */
  valueErrors: Float64Array;
}

export interface NativeSpectrum {
  values: Float64Array;
  errors: Float64Array;
}

/** Refuses work that holds `copies` arrays of n×n doubles at once. */
export function requireWorkspace(n: number, copies: number, what: string): void {
  requireMemory(copies * n * n, () => `${what} of a ${n}×${n} matrix`);
}

export function complexColumn(parts: Float64Array): ComplexMatrix {
  return new ComplexMatrix(parts.length / 2, 1, parts);
}

export function moduliOf(parts: Float64Array): Float64Array {
  return new Float64Array(parts.length / 2).map((_, k) => Math.hypot(parts[2 * k], parts[2 * k + 1]));
}

/** By real part, then by imaginary part; NaN comes last. */
export function ascendingOrder(parts: Float64Array): number[] {
  const isNan = (k: number): number => Number(Number.isNaN(parts[2 * k]));
  return Array.from({ length: parts.length / 2 }, (_, k) => k).sort(
    (i, j) => isNan(i) - isNan(j) || parts[2 * i] - parts[2 * j] || parts[2 * i + 1] - parts[2 * j + 1] || i - j,
  );
}

/** Takes `data` as one equal piece for each index, and puts the pieces in `order`. */
export function reordered(data: Float64Array, order: readonly number[]): Float64Array {
  const result = new Float64Array(data.length);
  const size = data.length / order.length;
  order.forEach((from, to) => {
    if (size > 16) result.set(data.subarray(from * size, (from + 1) * size), to * size);
    else for (let k = 0; k < size; k++) result[to * size + k] = data[from * size + k];
  });
  return result;
}

export function reorderedColumns({ rows, cols, data }: NativeMatrix, order: readonly number[]): ComplexMatrix {
  return new ComplexMatrix(rows, cols, reordered(data, order));
}

/**
 * Errors are measured against the least that the largest true value can be, so that a zero among
 * the values costs the others no digits.
 */
export function spectrumReport(
  method: string,
  moduli: Float64Array,
  errors: Float64Array,
  subject: string,
  extent: 'whole' | 'part' = 'whole',
): SpectrumReport {
  let worst = 0;
  let scale = 0;
  let lost = 0;
  errors.forEach((error, k) => {
    worst = Math.max(worst, error);
    if (moduli[k] < Infinity) scale = Math.max(scale, moduli[k] - error);
    if (error > moduli[k]) lost++;
  });
  const report = reportOf(method, worst === 0 ? 0 : worst / scale, `the ${subject}`, extent);
  if (lost > 0 && report.digits > 0) report.warnings.push(`${lost} of the ${subject} cannot be told from zero`);
  return Object.assign(report, { valueErrors: errors });
}

import { type ConditionReport, ROUNDOFF, reportOf, withCondition } from '../core/report.js';
import type { FactorConditions, Factors } from './accurate/factors.js';

/** `errorEstimate` and `digits` are those of the worst value; `condition` is largest over smallest. */
export interface SpectrumReport extends ConditionReport {
  /** An estimate of the absolute error of each value. */
  valueErrors: Float64Array;
  /** How many values are not zero to within rounding. */
  rank: number;
  /** Always true, since a failure to converge is an error. */
  converged: true;
  /** Of Jacobi's method, if it ran. */
  sweeps?: number;
  factorConditions?: FactorConditions;
}

const SMALLEST_NORMAL = 2 ** -1022;

export function spectrumReport(
  method: string,
  values: Float64Array,
  valueErrors: Float64Array,
  rank: number,
  kind: string,
): SpectrumReport {
  let worst = 0;
  let largest = 0;
  let smallest = Infinity;
  for (let k = 0; k < values.length; k++) {
    const size = Math.abs(values[k]);
    if (valueErrors[k] > 0) worst = Math.max(worst, size > 0 ? valueErrors[k] / size : 1);
    largest = Math.max(largest, size);
    smallest = Math.min(smallest, size);
  }
  const condition = values.length === 0 ? 1 : smallest === 0 ? Infinity : largest / smallest;
  const report = withCondition(reportOf(method, worst, kind, 'part'), condition) as SpectrumReport;
  report.valueErrors = valueErrors;
  report.rank = rank;
  report.converged = true;
  return report;
}

/** A normwise method errs in every value by about eps times the largest. */
export function normwiseReport(
  values: Float64Array,
  order: number,
  kind: string,
  method = 'divide-and-conquer',
): SpectrumReport {
  const largest = Math.max(Math.abs(values[0] ?? 0), Math.abs(values[values.length - 1] ?? 0));
  const error = largest > 0 ? ROUNDOFF * (16 + 2 * Math.sqrt(order)) * largest + Number.MIN_VALUE : 0;
  const errors = new Float64Array(values.length);
  let rank = 0;
  for (let k = 0; k < values.length; k++) {
    errors[k] = error;
    if (Math.abs(values[k]) > order * Number.EPSILON * largest) rank++;
  }
  return spectrumReport(method, values, errors, rank, kind);
}

/** `zeroError` is the error of the values past the rank, which are exact zeros for structured input. */
export function accurateReport(
  method: string,
  values: Float64Array,
  factors: Factors,
  sweeps: number,
  kind: string,
  zeroError = 0,
): SpectrumReport {
  const rank = factors.mantissas.length;
  const underflows = rank - values.filter((value) => Math.abs(value) >= SMALLEST_NORMAL).length;
  const ofZero = underflows > 0 ? Math.max(zeroError, 4 * Number.MIN_VALUE) : zeroError;
  const errors = values.map((value) =>
    value === 0 ? ofZero : Math.abs(value) * factors.relativeError + 4 * Number.MIN_VALUE,
  );
  const report = spectrumReport(`${factors.method}+${method}`, values, errors, rank, kind);
  if (underflows > 0)
    report.warnings.push(`${underflows} values are below 2.2e-308, where a double runs out of digits and then gives 0`);
  return { ...report, sweeps, factorConditions: { x: factors.xCondition, y: factors.yCondition } };
}

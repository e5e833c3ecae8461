import { type AnyMatrix, ComplexMatrix, Matrix, zerosLike } from '../../core/matrix.js';
import { toComplex } from '../../core/operand.js';
import type { Operation } from '../../core/operation.js';
import { type ConditionReport, reportOf, withCondition } from '../../core/report.js';
import { readFlag } from '../../core/validate.js';

/**
 * `errorEstimate` is that of x in norm, against the exact solution for the input as it is stored.
 * `condition` says what uncertainty in the input does; for a graded matrix, that is uncertainty of
 * each entry relative to its own scale.
 */
export interface SolveReport extends ConditionReport {
  rank: number;
  /** ‖A x − b‖₂, the largest over the right-hand sides. */
  residualNorm: number;
  /** Steps of refinement with exact residuals. */
  refinementSteps: number;
}

export interface Solution<X> {
  x: X;
  report: SolveReport;
}

export interface SolveOptions {
  /** Refine with exact residuals. By default that is done where fewer than 8 digits would be assured. */
  refine?: boolean;
}

/** SolveReport in native/linalg/dense/refinement.hpp. */
export type NativeSolveReport = Pick<
  SolveReport,
  'method' | 'rank' | 'condition' | 'errorEstimate' | 'residualNorm' | 'refinementSteps'
> & { hasNoise?: boolean };

export const NOISE_WARNING =
  'some rows or columns are as small as the rounding errors of the others, and were taken as data; if they are noise, use lstsq, pinv or rank with a tolerance';

/** The figures for a matrix whose entries were rounded when its structure was given up. */
export function allowForRounding(figures: NativeSolveReport): NativeSolveReport {
  return { ...figures, errorEstimate: figures.errorEstimate + 2 * Number.EPSILON * figures.condition };
}

export function readRefine(options: SolveOptions | undefined): boolean | undefined {
  return options?.refine === undefined ? undefined : readFlag(options.refine, 'refine');
}

/** `full` is the largest rank that the shape allows. */
export function solveReportOf(figures: NativeSolveReport, subject: string, full: number): SolveReport {
  const { method, rank, condition, errorEstimate, residualNorm, refinementSteps } = figures;
  const report = withCondition(reportOf(method, errorEstimate, subject), condition);
  if (rank < full) report.warnings.push(`the matrix has rank ${rank} of ${full}, so this is the minimum-norm answer`);
  if (figures.hasNoise) report.warnings.push(NOISE_WARNING);
  return Object.assign(report, { rank, residualNorm, refinementSteps });
}

/**
 * Solves with factors that may be real while b is complex, or the reverse. `solveInto` gets b and x
 * in the factors' own scalars: real factors see a complex column as two real ones.
 */
export function* solveInScalarsOf(
  factors: { isComplex: boolean; cols: number },
  b: AnyMatrix,
  solveInto: (b: AnyMatrix, x: AnyMatrix) => Operation<NativeSolveReport>,
): Operation<{ x: AnyMatrix; figures: NativeSolveReport }> {
  const given = factors.isComplex ? toComplex(b) : b.isComplex ? splitParts(b) : b;
  const x = zerosLike(given, factors.cols, given.cols);
  const figures = yield* solveInto(given, x);
  if (factors.isComplex || !b.isComplex) return { x, figures };
  return { x: joinParts(x), figures: { ...figures, residualNorm: Math.SQRT2 * figures.residualNorm } };
}

/** [Re A, Im A]. */
export function splitParts({ rows, cols, data }: ComplexMatrix): Matrix {
  const parts = new Matrix(rows, 2 * cols);
  for (let k = 0; k < data.length; k++) parts.data[(k >> 1) + (k & 1) * rows * cols] = data[k];
  return parts;
}

function joinParts({ rows, cols, data }: AnyMatrix): ComplexMatrix {
  const joined = new ComplexMatrix(rows, cols / 2);
  for (let k = 0; k < data.length; k++) joined.data[k] = data[(k >> 1) + ((k & 1) * data.length) / 2];
  return joined;
}

import { EigenforgeError } from '../core/error.js';
import { type MatrixLike, requireSquare, type ScalarOf } from '../core/operand.js';
import { native, type Operation, promiseForm, syncForm } from '../core/operation.js';
import type { NoOptions } from '../core/report.js';
import {
  type ConditionReport,
  type Reported,
  type ReportOption,
  ROUNDOFF,
  reported,
  reportOf,
  withCondition,
} from '../core/report.js';
import { exactDeterminant } from './dense/exact-determinant.js';
import { requireSolverMemory } from './dense/packed.js';
import { type LogDeterminant, logarithmOf, type ScaledNumber, shifted } from './dense/scaled-number.js';
import type { NativeSolveReport } from './dense/solution.js';
import { problemOf, toOperand } from './problem.js';

const SUBJECT = 'the determinant';

/** Past this error, a small matrix is worth exact arithmetic. */
const ROUNDED_ENOUGH = 1e-10;

function* evaluate(
  matrix: MatrixLike,
): Operation<{ value: ScaledNumber; isComplex: boolean; report: ConditionReport }> {
  const operand = requireSquare(toOperand(matrix), 'a');
  const { isComplex } = operand;
  const problem = yield* problemOf(operand);
  if ('factors' in problem) {
    const { factors } = problem;
    const value = yield* native<ScaledNumber>('factorsDeterminant', { complex: factors.x.isComplex, factors });
    const report = reportOf(factors.method, operand.rows * factors.relativeError, SUBJECT);
    return {
      value: isComplex ? value : { ...value, im: 0 },
      isComplex,
      report: withCondition(report, Math.max(factors.xCondition, factors.yCondition)),
    };
  }
  const a = problem.dense;
  requireSolverMemory(a);
  const { determinant, report } = yield* native<{ determinant: ScaledNumber; report: NativeSolveReport }>(
    'determinant',
    { complex: isComplex, a },
  );
  const exact = report.errorEstimate > ROUNDED_ENOUGH ? exactDeterminant(a) : undefined;
  const worth = exact
    ? reportOf('exact', 2 * ROUNDOFF, SUBJECT)
    : reportOf(report.method, report.errorEstimate, SUBJECT);
  return { value: exact ?? determinant, isComplex, report: withCondition(worth, report.condition) };
}

function* determinantOf<A extends MatrixLike, const Options extends ReportOption = NoOptions>(
  a: A,
  options?: Options,
): Operation<Reported<ScalarOf<A>, Options>> {
  const { value, isComplex, report } = yield* evaluate(a);
  const [re, im] = [value.re, value.im].map((part) => shifted(part, value.exponent) + 0);
  const size = Math.max(Math.abs(re), Math.abs(im));
  // The determinant of a matrix that is singular to working precision is as good as zero.
  const underflows = size < 2 ** -1022 && (value.re !== 0 || value.im !== 0);
  if (underflows && report.conditioning === 'very-ill') {
    return reported(
      isComplex ? { re, im } : re,
      { ...report, ...reportOf(report.method, 1, SUBJECT, 'part') },
      options,
    );
  }
  if (underflows || size === Infinity) {
    const decades = Math.round(logarithmOf(value, false).logAbsDet / Math.LN10);
    throw new EigenforgeError(
      'OVERFLOW',
      `the determinant is about 1e${decades} in size, beyond the range of a double; use logDet`,
    );
  }
  return reported(isComplex ? { re, im } : re, report, options);
}

function* logDeterminantOf<A extends MatrixLike>(
  a: A,
): Operation<LogDeterminant<ScalarOf<A>> & { report: ConditionReport }> {
  const { value, isComplex, report } = yield* evaluate(a);
  return { ...logarithmOf(value, isComplex), report };
}

/**
 * The determinant. Where rounding would spoil that of a small matrix, it is computed exactly.
 * @example det([[1e8, 1e8 + 1], [1e8 - 1, 1e8]]); // 1
 */
export const det = syncForm(determinantOf, 1, ['report']);
export const detAsync = promiseForm(determinantOf, 1, ['report']);

/** The determinant as sign · exp(logAbsDet), which never leaves the range of a double. */
export const logDet = syncForm(logDeterminantOf, 1);
export const logDetAsync = promiseForm(logDeterminantOf, 1);

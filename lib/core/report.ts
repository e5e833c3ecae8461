// How a result says what it is worth.
import { warnOfNoDigits } from './error.js';
import { readFlag } from './validate.js';

/** The unit roundoff u. */
export const ROUNDOFF: number = 2 ** -53;

export interface Report {
  /** The path that ran. */
  method: string;
  /** Of the relative error, for the input exactly as it is stored. */
  errorEstimate: number;
  /** The decimal digits that hold: −log₁₀ of the estimate, from 0 to 15. */
  digits: number;
  warnings: string[];
}

/** 1/condition against u^(1/3), u^(2/3) and u. */
export type Conditioning = 'well' | 'moderate' | 'ill' | 'very-ill';

export interface ConditionReport extends Report {
  /** How much a relative change of the input can grow in the result. Usually an estimate. */
  condition: number;
  conditioning: Conditioning;
}

const FEW_DIGITS = 4;
const CONDITION_LIMITS = [ROUNDOFF ** (-1 / 3), ROUNDOFF ** (-2 / 3), 1 / ROUNDOFF];

export function conditioningOf(condition: number): Conditioning {
  if (condition < CONDITION_LIMITS[0]) return 'well';
  if (condition < CONDITION_LIMITS[1]) return 'moderate';
  return condition < CONDITION_LIMITS[2] ? 'ill' : 'very-ill';
}

/**
 * Warns if few digits of `subject` hold. If none do, the process is warned too, unless the subject
 * is only a part of the result, such as its smallest singular value.
 */
export function reportOf(
  method: string,
  errorEstimate: number,
  subject: string,
  extent: 'whole' | 'part' = 'whole',
): Report {
  const digits = errorEstimate < 1 ? Math.min(15, Math.floor(-Math.log10(errorEstimate))) : 0;
  const warnings: string[] = [];
  if (digits === 0) {
    const message = `no digit of ${subject} is assured`;
    warnings.push(extent === 'whole' ? warnOfNoDigits(message) : message);
  } else if (digits < FEW_DIGITS) {
    warnings.push(`only ${digits === 1 ? '1 digit' : `${digits} digits`} of ${subject} can be trusted`);
  }
  return { method, errorEstimate: Number.isNaN(errorEstimate) ? Infinity : errorEstimate, digits, warnings };
}

export function withCondition(report: Report, condition: number): ConditionReport {
  const extended = report as ConditionReport;
  extended.condition = condition;
  extended.conditioning = conditioningOf(condition);
  return extended;
}

export interface ReportOption {
  /** Return `{ value, report }` instead of the value alone. */
  report?: boolean;
}

/** The options of a call that gives none. */
export type NoOptions = Record<never, never>;

/** `Then` if the option `Key` is a `Flag`, `Else` if it is not, and either if only the run can tell. */
export type WhenOption<Options, Key extends string, Flag, Then, Else> = Key extends keyof Options
  ? Options[Key] extends infer Given
    ? Given extends Flag
      ? Then
      : Else
    : never
  : Else;

/** The result of a function whose answer is one value, under the options `Options`. */
export type Reported<Value, Options, Kind = ConditionReport> = WhenOption<
  Options,
  'report',
  true,
  { value: Value; report: Kind },
  Value
>;

export function reported<Result>(value: unknown, report: Report, options: ReportOption | undefined): Result {
  return (readFlag(options?.report, 'report') ? { value, report } : value) as Result;
}

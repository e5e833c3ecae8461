// The summary of any model's result, for a terminal.
import type { Estimate } from '../core/jackknife.js';
import { isRecord } from '../core/validate.js';
import type { RunResult } from '../run/models.js';

const WIDTH = 96;

/** The error to two significant digits, and the mean to the same place. */
export function formatEstimate({ mean, error }: Estimate): [mean: string, error: string] {
  // An error at the level of rounding means that a symmetry fixes the value.
  if (error <= 1e-11 * Math.max(1, Math.abs(mean))) return [String(Number(mean.toFixed(10))), '0'];
  const decimals = Math.max(0, 1 - Math.floor(Math.log10(error)));
  return [mean.toFixed(decimals), error.toFixed(decimals)];
}

function isEstimate(value: unknown): value is Estimate {
  return isRecord(value) && typeof value.mean === 'number' && typeof value.error === 'number';
}

function formatNumber(value: number, digits: number): string {
  if (Number.isInteger(value)) return String(value);
  const rounded = Number(value.toPrecision(digits));
  return Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded);
}

/** "key=value" for each entry, with nested keys joined by dots. Only short lists of numbers are shown. */
function settings(record: object, digits: number, prefix = ''): string[] {
  return Object.entries(record).flatMap(([key, value]): string[] => {
    if (isRecord(value)) return settings(value, digits, `${prefix}${key}.`);
    if (Array.isArray(value))
      return typeof value[0] === 'number' && value.length <= 3 ? [`${prefix}${key}=${value.join('×')}`] : [];
    return value === null ? [] : [`${prefix}${key}=${typeof value === 'number' ? formatNumber(value, digits) : value}`];
  });
}

function wrap(words: string[]): string[] {
  const lines: string[] = [];
  for (const word of words) {
    if (lines.length > 0 && `${lines.at(-1)}  ${word}`.length <= WIDTH) lines[lines.length - 1] += `  ${word}`;
    else lines.push(`  ${word}`);
  }
  return lines;
}

function table(estimates: [string, Estimate][]): string[] {
  const rows = estimates.map(([name, estimate]) => {
    const [mean, error] = formatEstimate(estimate);
    return [name, mean.startsWith('-') ? mean : ` ${mean}`, error];
  });
  const width = (column: number): number => Math.max(...rows.map((row) => row[column].length));
  return rows.map(([name, mean, error]) => `  ${name.padEnd(width(0))}  ${mean.padEnd(width(1))} ± ${error}`);
}

export function summarize({ model, parameters, observables, report }: RunResult): string {
  const { algorithm: _shownInReport, ...physical } = parameters as Record<string, unknown>;
  const scalars = Object.entries(observables).filter(([, value]) => isEstimate(value));
  return [
    `Model: ${model}`,
    ...wrap(settings(physical, 12)),
    '',
    'Observables, with one standard error',
    ...table(scalars),
    '',
    'Diagnostics',
    ...wrap(settings(report, 4)),
    ...report.warnings.map((warning) => `\nWarning: ${warning}`),
    '',
  ].join('\n');
}

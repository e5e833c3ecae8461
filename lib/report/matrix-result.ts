// The result of a matrix function, for a terminal: values first, then matrices, then the report.
import { type AnyMatrix, type Complex, DenseMatrix, isComplexNumber, isRow, shapeOf } from '../core/matrix.js';
import type { Report } from '../core/report.js';
import { isRecord } from '../core/validate.js';

type Scalar = number | Complex;

interface AnyReport extends Report {
  /** The absolute errors of a spectrum. */
  valueErrors?: ArrayLike<number>;
}

/** Values get the digits that their report assures, within these limits. */
const DIGITS = { least: 3, most: 12 };
const SPECTRUM_FIELDS = ['s', 'values'];
const MOST_ENTRIES = 100;
const SHOWN_AT_EACH_END = 20;

function formatReal(value: number, digits: number): string {
  if (!Number.isFinite(value) || (Number.isInteger(value) && Math.abs(value) < 1e9)) return String(value);
  const text = value.toExponential(digits - 1).replace(/\.?0+e/, 'e');
  const rounded = Math.abs(Number(text));
  return rounded < 1e-4 || rounded >= 1e6 ? text : String(Number(text));
}

function formatScalar(value: Scalar, digits: number): string {
  if (typeof value === 'number') return formatReal(value, digits);
  const re = formatReal(value.re, digits);
  return value.im === 0 ? re : `${re} ${value.im < 0 ? '-' : '+'} ${formatReal(Math.abs(value.im), digits)}i`;
}

/** A long list loses its middle. */
function shownEntries(count: number, format: (k: number) => string): string[] {
  const run = (first: number, length: number): string[] => Array.from({ length }, (_, k) => format(first + k));
  if (count <= MOST_ENTRIES) return run(0, count);
  const gap = `… ${count - 2 * SHOWN_AT_EACH_END} more`;
  return [...run(0, SHOWN_AT_EACH_END), gap, ...run(count - SHOWN_AT_EACH_END, SHOWN_AT_EACH_END)];
}

function digitsOf(report: AnyReport | undefined, name: string, value?: Scalar, k = 0): number {
  const error = SPECTRUM_FIELDS.includes(name) ? report?.valueErrors?.[k] : undefined;
  const size = typeof value === 'object' ? Math.hypot(value.re, value.im) : Math.abs(value ?? 0);
  const assured = error === undefined ? (report?.digits ?? DIGITS.most) : Math.floor(Math.log10(size / error));
  return assured > DIGITS.least ? Math.min(DIGITS.most, assured) : DIGITS.least;
}

function formatColumn(name: string, count: number, entry: (k: number) => Scalar, report?: AnyReport): string {
  const lines = shownEntries(count, (k) => formatScalar(entry(k), digitsOf(report, name, entry(k), k)));
  return [`${name} (${count})`, ...lines.map((line) => (line[0] === '-' ? ` ${line}` : `  ${line}`))].join('\n');
}

function formatInline(value: unknown, digits: number): string {
  if (typeof value === 'number' || isComplexNumber(value)) return formatScalar(value, digits);
  if (isRow(value)) return `[${shownEntries(value.length, (k) => formatInline(value[k], digits)).join(', ')}]`;
  if (!isRecord(value)) return String(value);
  return Object.entries(value)
    .map(([key, part]) => `${key} ${formatInline(part, digits)}`)
    .join(', ');
}

function formatField(name: string, value: unknown, report?: AnyReport): string {
  if (value instanceof Float64Array) return formatColumn(name, value.length, (k) => value[k], report);
  if (!(value instanceof DenseMatrix)) return `${name}: ${formatInline(value, digitsOf(report, name))}`;
  const matrix = value as AnyMatrix;
  if (matrix.cols === 1) return formatColumn(name, matrix.rows, (k) => matrix.get(k, 0), report);
  return [`${name} (${shapeOf(matrix)})`, ...String(matrix).split('\n').slice(1, -1)].join('\n');
}

/** Its single figures. Those for each value are left to JSON. */
function formatReport({ warnings, ...figures }: Report): string {
  const shown = Object.entries(figures).filter(([, value]) => typeof value !== 'object' && value !== undefined);
  const width = Math.max(...shown.map(([name]) => name.length));
  return [
    'report',
    ...shown.map(([name, value]) => `  ${name.padEnd(width)}  ${formatInline(value, DIGITS.least)}`),
    ...warnings.map((warning) => `Warning: ${warning}`),
  ].join('\n');
}

export function describeResult(result: object): string {
  const { report, ...fields } = result as { report?: AnyReport };
  const isWide = (value: unknown): number => Number(value instanceof DenseMatrix && value.cols !== 1);
  const blocks = Object.entries(fields)
    .filter(([, value]) => value !== undefined)
    .sort(([, first], [, second]) => isWide(first) - isWide(second))
    .map(([name, value]) => formatField(name, value, report));
  return `${[...blocks, ...(report ? [formatReport(report)] : [])].join('\n\n')}\n`;
}

// A matrix as a person reads it: its shape, then rows with the decimal points aligned.
import type { Complex } from './matrix.js';

interface Printable {
  readonly rows: number;
  readonly cols: number;
  readonly isComplex: boolean;
  readonly data: Float64Array;
  get(i: number, j: number): number | Complex;
}

const SIGNIFICANT_DIGITS = 6;
const MOST_ROWS = 20;
const MOST_COLUMNS = { real: 10, complex: 6 };

function formatReal(x: number): string {
  if (!Number.isFinite(x) || (Number.isInteger(x) && Math.abs(x) < 1e12)) return String(x);
  const rounded = Number(x.toPrecision(SIGNIFICANT_DIGITS));
  if (Math.abs(rounded) < 1e-4 || Math.abs(rounded) >= 1e6) return rounded.toExponential();
  // The zeros of 1.00000 tell it from an exact 1.
  return Number.isInteger(rounded) ? x.toPrecision(SIGNIFICANT_DIGITS) : String(rounded);
}

/** The text left and right of the point of alignment: the decimal point, or the imaginary part's sign. */
function formatEntry(entry: number | Complex): [string, string] {
  if (typeof entry !== 'number')
    return [formatReal(entry.re), `${entry.im < 0 ? '-' : '+'}${formatReal(Math.abs(entry.im))}i`];
  const text = formatReal(entry);
  const point = text.search(/[.e]|$/);
  return [text.slice(0, point), text.slice(point)];
}

/** The indices to show, with null for those left out of the middle. */
function shownIndices(count: number, most: number): (number | null)[] {
  if (count <= most) return Array.from({ length: count }, (_, k) => k);
  const edge = Array.from({ length: Math.floor((most - 1) / 2) }, (_, k) => k);
  return [...edge, null, ...edge.map((k) => count - edge.length + k)];
}

export function matrixTitle({ isComplex, rows, cols }: Printable): string {
  return `${isComplex ? 'ComplexMatrix' : 'Matrix'} ${rows}×${cols}`;
}

export function formatMatrix(matrix: Printable): string {
  if (matrix.rows === 0 || matrix.cols === 0) return `${matrixTitle(matrix)} []`;
  if (matrix.data.length < (matrix.isComplex ? 2 : 1) * matrix.rows * matrix.cols)
    return `${matrixTitle(matrix)} (detached)`;
  const rows = shownIndices(matrix.rows, MOST_ROWS);
  const columns = shownIndices(matrix.cols, MOST_COLUMNS[matrix.isComplex ? 'complex' : 'real']).map((j) => {
    const cells = rows.map((i) => (i === null || j === null ? ['…', ''] : formatEntry(matrix.get(i, j))));
    const [left, right] = [0, 1].map((side) => Math.max(...cells.map((cell) => cell[side].length)));
    return cells.map(([head, tail]) => head.padStart(left) + tail.padEnd(right));
  });
  const lines = rows.map((_, k) => `  ${columns.map((column) => column[k]).join('  ')}`.trimEnd());
  return `${matrixTitle(matrix)} [\n${lines.join('\n')}\n]`;
}

// Where the numbers start: below any titles and header, and right of any labels. A row or column is
// dropped only if it cannot be data; where it may be, the reader stops and asks.
import { describe } from '../../core/validate.js';
import type { Source } from '../source.js';
import { isDataRow } from './delimiter.js';
import { isNumber, isWord } from './fields.js';
import type { TextRecord } from './records.js';

export interface Row extends TextRecord {
  fields: string[];
}

export interface Layout {
  /** The first row of numbers, as an index into the sample. */
  start: number;
  /** Empty columns on the left. */
  margin: number;
  hasLabels: boolean;
  /** The labels were recognized by being text, so a number among them is suspect. */
  labelsAreWords: boolean;
}

export interface LayoutOptions {
  header?: boolean;
  rowLabels?: boolean;
  columns?: number[];
}

const LABEL_HEADING = /^(?:id|index|idx|row|no\.|nr\.?|name|label)$/i;
const ASK_HEADER = 'pass { header: true } or { header: false }';

/** Whole numbers that rise by one, from one of `starts` if any are given. */
function counts(fields: string[], ...starts: number[]): boolean {
  const first = Number(fields[0]);
  return (
    Number.isInteger(first) &&
    (starts.length === 0 || starts.includes(first)) &&
    fields.every((field, k) => field === String(first + k))
  );
}

/** A title or a header, and not a damaged row of a table that is `width` wide. */
function isText(fields: string[], width: number, isLabelled: boolean, isBelowHeader: boolean): boolean {
  const filled = fields.filter((field) => field !== '');
  if (filled.length === 0) return true;
  const words = filled.filter(isWord).length;
  if (!filled.some(isNumber)) {
    if (filled.length === 1) return words === 1 || (width > 1 && /\p{L}{3}/u.test(filled[0]));
    return words > (isLabelled && isWord(fields[0]) ? 1 : 0);
  }
  // A title may hold a number or two, but not a whole row of them, and comes before the header.
  if (!isWord(filled[0]) || width === 0 || isBelowHeader) return false;
  const numbers = filled.filter(isNumber).length;
  if (isLabelled) return words > 1 && fields.length !== width && numbers < width - 1;
  return (words > 1 || fields.length !== width) && numbers < Math.max(2, width);
}

/** Whether a first row of numbers names the columns: true, false, or undefined if it may. */
function namesColumns([first, ...below]: string[][], isLabelled: boolean): boolean | undefined {
  if (below.length === 0) return false;
  const [corner, ...names] = first;
  if (corner === '') {
    const isIndexed = [0, 1].some(
      (start) =>
        counts(names, start) &&
        counts(
          below.map(([label]) => label),
          start,
        ),
    );
    return isLabelled || isIndexed || counts(names, 0) || undefined;
  }
  const numbers = isLabelled ? names : first;
  if (numbers.length < 2 || !(isLabelled ? counts(numbers) : counts(numbers, 0))) return false;
  if (isLabelled && (LABEL_HEADING.test(corner) || /^(?:19|20)\d\d$/.test(names[0]))) return undefined;
  // pandas numbers its columns, and gives every float a point.
  const allFloats = below.every((fields) => fields.slice(isLabelled ? 1 : 0).every((field) => /[.,e]/.test(field)));
  return allFloats && below.length > 1 ? undefined : false;
}

/** Whether a first column of numbers labels the rows: true, false, or undefined if it may. */
function namesRows(header: string[] | undefined, body: Row[], column: string[], width: number): boolean | undefined {
  if (!header || width < 2) return false;
  if (header.length === width) {
    if (header[0] === '' || header[0] === 'Unnamed: 0') return true;
    return LABEL_HEADING.test(header[0]) ? undefined : false;
  }
  if (header.length !== width - 1) return false;
  // R leaves out the heading of the labels, and quotes them.
  if (body.every(({ text }) => /^"[^"]*"[^"]+$/.test(text))) return true;
  return header.length > 1 && column.length > 1 && counts(column, 0, 1) ? undefined : false;
}

export function detectLayout(source: Source, sample: Row[], options: LayoutOptions): Layout {
  const data = sample.filter(({ fields }) => isDataRow(fields));
  const indents = data.map(({ fields }) => fields.findIndex((field) => field !== ''));
  const margin = data.length > 0 && !options.columns ? Math.min(...indents) : 0;
  const rows = sample.map(({ fields }) => (fields.slice(0, margin).some(Boolean) ? fields : fields.slice(margin)));
  // The usual width of a row of numbers, or 0 if there is no such row.
  const widths = data.map(({ fields }) => fields.length - margin);
  const width = widths.toSorted((a, b) => a - b)[widths.length >> 1] ?? 0;
  const labelled = data.filter(({ fields }) => fields.length - margin === width && isWord(fields[margin])).length;
  const rowLabels = options.rowLabels ?? (options.columns ? false : undefined);
  const isLabelled = rowLabels ?? 2 * labelled > widths.filter((other) => other === width).length;

  let start = 0;
  for (; options.header !== false && start < rows.length; start++) {
    if (!isText(rows[start], width, isLabelled, width > 1 && rows[start - 1]?.length === width)) break;
  }
  if (start === rows.length) return { start, margin, hasLabels: isLabelled, labelsAreWords: false };

  const above = rows[start - 1]?.length ?? 0;
  if (width === 0)
    return { start: start + (options.header && !above ? 1 : 0), margin, hasLabels: isLabelled, labelsAreWords: false };
  if (above > width && !options.columns && sample.slice(start).every(({ text }) => /[\t,;|] *$/.test(text))) {
    const name = describe(rows[start - 1][width]);
    throw source.error(`the column ${name} has no values; { columns: [0,1] } picks others`, sample[start - 1].line);
  }
  const hasHeader = above === width || (above === width - 1 && above > 1);
  if (!hasHeader) {
    const isHeader = options.header ?? namesColumns(rows.slice(start), isLabelled);
    if (isHeader === undefined) {
      const { text, line } = sample[start];
      const other = rows[start][0] === '' ? 'a row that lacks its first entry' : 'a row of the matrix';
      throw source.error(`${describe(text)} may be a header or ${other}; ${ASK_HEADER}`, line);
    }
    if (isHeader) start++;
  }

  const column = rows.slice(start).map(([first]) => first);
  const hasLabels = rowLabels ?? (isLabelled || namesRows(rows[start - 1], sample.slice(start), column, width));
  if (hasLabels !== undefined) return { start, margin, hasLabels, labelsAreWords: isLabelled && !options.rowLabels };
  throw source.error(
    'by this header, the first column may label the rows; pass { rowLabels: true } or { rowLabels: false }',
    sample[start - 1].line,
  );
}

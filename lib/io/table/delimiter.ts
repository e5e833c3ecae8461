import { describe } from '../../core/validate.js';
import type { Source } from '../source.js';
import { type DecimalMark, isNumber } from './fields.js';
import { splitFields, type TextRecord, WHITESPACE } from './records.js';

/** Where two fit equally well, the earlier is the less likely to be part of a number or a label. */
const DELIMITERS = ['\t', ';', '|', ',', WHITESPACE];
const LONGEST_LOOK = 4096;

/** Numbers, perhaps after a label and with gaps. */
export function isDataRow(fields: string[]): boolean {
  const filled = fields.filter((field) => field !== '');
  return filled.length > 0 && isNumber(filled.at(-1) as string) && filled.slice(1).every(isNumber);
}

/** A good row counts for more if the delimiter leaves no stray label before it. */
function scoreOf(text: string, delimiter: string): number {
  if (delimiter !== WHITESPACE && !text.trim().includes(delimiter)) return 0;
  const fields = splitFields(text.slice(0, LONGEST_LOOK), delimiter);
  if (text.length > LONGEST_LOOK) fields.pop();
  const share = fields.filter(isNumber).length / (fields.length || 1);
  if (!isDataRow(fields)) return share / 2;
  return share === 1 || fields.includes('') ? 1.25 : 1;
}

/** The delimiter that turns the most of the sample into rows of numbers. */
export function detectDelimiter(source: Source, sample: TextRecord[], decimal: DecimalMark | undefined): string {
  const candidates = DELIMITERS.filter((delimiter) =>
    delimiter === ',' && decimal === ','
      ? sample.some(({ text }) => text.includes('",') || text.includes(',"'))
      : delimiter === WHITESPACE || sample.some(({ text }) => text.includes(delimiter)),
  );
  // A semicolon between digits is never part of a number, however little else can be read.
  if (sample.every(({ text }) => /\d\s?;\s?[-\d]/.test(text))) return ';';
  const scores = candidates.map((delimiter) => sample.reduce((sum, { text }) => sum + scoreOf(text, delimiter), 0));
  const delimiter = candidates[scores.indexOf(Math.max(...scores))];
  if (decimal === undefined && delimiter === ',') refuseSplitDecimals(source, sample);
  if (decimal === undefined && delimiter !== ';') refuseLoneDecimalCommas(source, sample, delimiter);
  return delimiter;
}

/** One heading over lines such as 1,5: a spreadsheet saves a column with decimal commas so. */
function refuseSplitDecimals(source: Source, sample: TextRecord[]): void {
  const start = sample.findIndex(({ text }) => isDataRow(splitFields(text, ',')));
  if (start < 1 || /[,;]/.test(sample[start - 1].text)) return;
  if (!sample.slice(start).every(({ text }) => /^\s*\D?\d+,\d+\s*$/.test(text))) return;
  throw oneNumberOrTwo(source, sample[start]);
}

function oneNumberOrTwo(source: Source, { text, line }: TextRecord): Error {
  return source.error(
    `${describe(text.trim())} may be one number or two; pass { decimal: ',' } or { delimiter: ',' }`,
    line,
  );
}

/** "1,5" is two columns in CSV. But nobody writes the integer 05, or two columns so in a .tsv file. */
function refuseLoneDecimalCommas(source: Source, sample: TextRecord[], delimiter: string): void {
  const rows = sample.filter(({ text }) => isDataRow(splitFields(text, delimiter)));
  if (!rows.every(({ text }) => /^\s*\D?\d+(?:,\d+(?:[eE][+-]?\d+)?)?\s*$/.test(text))) return;
  const pairs = rows.filter(({ text }) => text.includes(','));
  const single = rows.find(({ text }) => !text.includes(','));
  if (single && pairs.length > 0) {
    throw source.error(
      `this row has 1 number, but line ${pairs[0].line} has 2; if its comma is a decimal mark, pass { decimal: ',' }`,
      single.line,
    );
  }
  const doubtful = pairs.find(({ text }) => /\.tsv(?:\.gz)?$/i.test(source.name) || /,0\d/.test(text));
  if (doubtful) throw oneNumberOrTwo(source, doubtful);
}

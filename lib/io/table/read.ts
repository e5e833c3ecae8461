// CSV, TSV and text in columns. The first rows decide the dialect, and every row is then held to it.
import type { AnyMatrix } from '../../core/matrix.js';
import { describe } from '../../core/validate.js';
import { EntryList } from '../entry-list.js';
import { notANumber } from '../numbers.js';
import type { Source } from '../source.js';
import { detectDelimiter, isDataRow } from './delimiter.js';
import { type DecimalMark, evidentMark, isNumber, isWord, NumberReader } from './fields.js';
import { detectLayout, type Layout, type LayoutOptions } from './layout.js';
import { forEachRecord, splitFields, type TextRecord } from './records.js';

export interface TableOptions extends LayoutOptions {
  delimiter?: string;
  decimal?: DecimalMark;
  skipRows?: number;
}

const SAMPLE = { rows: 200, characters: 2 ** 20, leastRows: 2, comments: 1000, longestComment: 2 ** 16 };
const SUMMARY = /^(?:(?:grand |sub)?totals?|sum|summe|gesamt|mean|average):?$/i;
/** How `writeTable` keeps the shape of a matrix without entries. */
const EMPTY_SHAPE = /^# empty (real|complex) matrix, (\d+) x (\d+)$/;

class Table {
  readonly #source: Source;
  readonly #delimiter: string;
  readonly #columns: number[] | undefined;
  readonly #layout: Layout;
  readonly #numbers: NumberReader;
  readonly #entries: EntryList;
  #first: { line: number; cols: number } | undefined;
  #rows = 0;

  constructor(source: Source, sample: TextRecord[], options: TableOptions) {
    const records = sample.filter(({ isComment }) => !isComment);
    this.#source = source;
    this.#delimiter = options.delimiter ?? detectDelimiter(source, records, options.decimal);
    this.#columns = options.columns;
    this.#requireColumns(records);
    const rows = records.map((record) => ({ ...record, fields: this.#split(record.text) }));
    this.#layout = detectLayout(source, rows, options);
    const body = rows.slice(this.#layout.start);
    if (body.length === 0) {
      const { text, line } = rows[rows.length - 1];
      throw source.error(
        `there is no row of numbers up to here, ${describe(text)}; { skipRows: N } skips N lines`,
        line,
      );
    }
    const decimal = options.decimal ?? evidentMark(body.flatMap(({ fields }) => fields));
    this.#numbers = new NumberReader(source, this.#delimiter, decimal);
    this.#entries = new EntryList(source.name);
    const lastTextLine = rows[this.#layout.start - 1]?.line ?? 0;
    for (const record of sample) if (record.line > lastTextLine) this.add(record);
  }

  add({ text, line, isComment }: TextRecord): void {
    const { margin, hasLabels } = this.#layout;
    if (isComment && !hasLabels) return;
    const fields = this.#split(text);
    const skipped = margin + (hasLabels ? 1 : 0);
    const cols = Math.max(0, fields.length - skipped);
    if (isComment) {
      if (cols === 0 || cols !== (this.#first?.cols ?? cols) || !isDataRow(fields)) return;
      throw this.#source.error(`${describe(text)} may be a comment or a row; quote its label, or delete it`, line);
    }
    if (fields.length === 0) return;
    this.#checkLeftColumns(fields, line);
    this.#first ??= { line, cols };

    for (let k = skipped; k < fields.length; k++) {
      const value = this.#numbers.read(fields[k], line);
      if (value === undefined) throw this.#badField(fields[k], k, line);
      this.#entries.push(value);
    }
    if (cols !== this.#first.cols || cols === 0) {
      const advice = this.#rows === 1 ? `; if that line is a title, pass { skipRows: ${this.#first.line} }` : '';
      const others = cols === this.#first.cols ? '' : `, but line ${this.#first.line} has ${this.#first.cols}${advice}`;
      throw this.#source.error(`this row has ${cols} ${cols === 1 ? 'number' : 'numbers'}${others}`, line);
    }
    this.#rows++;
  }

  finish(): AnyMatrix {
    this.#numbers.finish();
    return this.#entries.toMatrix(this.#rows, this.#first?.cols ?? 0);
  }

  #requireColumns(records: TextRecord[]): void {
    if (!this.#columns) return;
    const width = Math.max(...records.map(({ text }) => splitFields(text, this.#delimiter).length));
    const beyond = this.#columns.find((k) => k >= width);
    if (beyond !== undefined)
      throw this.#source.error(`it has no column ${beyond}; counted from 0, the last is ${width - 1}`);
  }

  #split(text: string): string[] {
    const fields = splitFields(text, this.#delimiter);
    return this.#columns?.map((k) => fields[k] ?? '') ?? fields;
  }

  #checkLeftColumns(fields: string[], line: number): void {
    const { margin, labelsAreWords } = this.#layout;
    for (let k = 0; k < margin; k++) {
      if (fields[k]) throw this.#source.error(`column ${k + 1} holds ${describe(fields[k])}, but is empty above`, line);
    }
    const label = fields[margin] ?? '';
    if (!labelsAreWords || !(isNumber(label) || SUMMARY.test(label))) return;
    const cause = isNumber(label)
      ? `this row starts with the number ${describe(label)}, and others with text; if all are labels,`
      : `the row ${describe(label)} seems to sum up the others; delete it or, to keep it,`;
    throw this.#source.error(`${cause} pass { rowLabels: true }`, line);
  }

  #badField(field: string, k: number, line: number): Error {
    const column = (this.#columns?.[k] ?? k) + 1;
    let cause = `in column ${column}, ${notANumber(field)}`;
    if (field === '') {
      cause = `column ${column} is empty; write a number there, or NaN`;
      if (this.#delimiter === '\t') cause += `; if tabs only align the columns, pass { delimiter: 'whitespace' }`;
    } else if (isNumber(field)) {
      cause += ` with this decimal mark; check { decimal: '.' } or { decimal: ',' }`;
    } else if (this.#rows === 0) {
      const { start, margin } = this.#layout;
      cause += `; if this row is a header, pass ${start === 0 ? '{ header: true }' : `{ skipRows: ${line} }`}`;
      if (k === margin) cause += '; if this column labels the rows, pass { rowLabels: true }';
      else if (isWord(field)) cause += '; to read only some columns, pass { columns: [0,1] } or the like';
    }
    return this.#source.error(cause, line);
  }
}

export async function readTable(source: Source, given: TableOptions): Promise<AnyMatrix> {
  const options = { ...given };
  const sample: TextRecord[] = [];
  let [rows, characters] = [0, 0];
  let table: Table | undefined;
  await forEachRecord(source, options.skipRows ?? 0, (record) => {
    if (table) return table.add(record);
    // Excel's way to name the delimiter.
    const named = rows === 0 ? /^"?sep=(.)"?\s*$/i.exec(record.text) : null;
    if (named) options.delimiter ??= named[1];
    else if (
      !record.isComment ||
      (sample.length - rows < SAMPLE.comments && record.text.length < SAMPLE.longestComment)
    )
      sample.push(record);
    if (named || record.isComment) return;
    characters += record.text.length;
    if (++rows === SAMPLE.rows || (rows >= SAMPLE.leastRows && characters > SAMPLE.characters))
      table = new Table(source, sample, options);
  });
  if (rows > 0) return (table ?? new Table(source, sample, options)).finish();

  const [, kind, height, width] = EMPTY_SHAPE.exec(sample[0]?.text.trim() ?? '') ?? [];
  if (Number(height) * Number(width) !== 0) throw source.error('it holds no numbers');
  return source.claim(Number(height), Number(width), kind === 'complex', 0);
}

// What a field is, and which of '.' and ',' is the decimal mark.
import type { Complex } from '../../core/matrix.js';
import { describe } from '../../core/validate.js';
import { parseComplex, parseReal } from '../numbers.js';
import type { Source } from '../source.js';

export type DecimalMark = '.' | ',';

const MISSING = /^(?:NA|N\/A|n\/a|n\.a\.|null|NULL|None|missing|#[A-Z/0]+[!?]?|TRUE|FALSE|True|False|true|false)$/;
const WORD = /^[^\p{L}\d]*\p{L}|^\d{4}-\d\d-\d\d(?:[T ]|$)|^[#%\ufffd]+$/u;
/** 1.234 and 1,234 may both be a thousand times more. */
const MAYBE_THOUSANDS = /^\D?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED: Record<DecimalMark, RegExp> = {
  '.': /^\D?[1-9]\d{0,2}([,'’ \u00a0\u2009\u202f])\d{3}(?:\1\d{3}){0,100}(?:\.\d+)?$/,
  ',': /^\D?[1-9]\d{0,2}([.'’ \u00a0\u2009\u202f])\d{3}(?:\1\d{3}){0,100}(?:,\d+)?$/,
};

function parseWith(mark: DecimalMark, field: string): number | Complex | undefined {
  if (mark === ',' && field.includes('.')) return undefined;
  const text = mark === ',' ? field.replace(/,(?=\d)/g, '.') : field;
  return parseReal(text) ?? parseComplex(text);
}

function parseGrouped(mark: DecimalMark, field: string, spacesGroup: boolean): number | Complex | undefined {
  const separator = GROUPED[mark].exec(field)?.[1];
  if (separator === undefined || (separator === ' ' && !spacesGroup)) return undefined;
  return parseWith(mark, field.replaceAll(separator, ''));
}

/** Under either decimal mark. */
export function isNumber(field: string): boolean {
  if (parseReal(field) !== undefined) return true;
  return (['.', ','] as const).some(
    (mark) => (parseWith(mark, field) ?? parseGrouped(mark, field, false)) !== undefined,
  );
}

/** Text that can be a heading or a label, because it is no number, not even a damaged or missing one. */
export function isWord(field: string): boolean {
  return WORD.test(field) && !MISSING.test(field) && !isNumber(field);
}

/** The mark of the first number that shows both it and a separator of thousands, as 1.234,5 does. */
export function evidentMark(fields: string[]): DecimalMark | undefined {
  const both = fields.find(
    (field) => field.includes('.') && field.includes(',') && /\d$/.test(field) && isNumber(field),
  );
  if (both === undefined) return undefined;
  return both.lastIndexOf('.') > both.lastIndexOf(',') ? '.' : ',';
}

/** Reads the numbers of one file, all of which must use the same decimal mark. */
export class NumberReader {
  readonly #source: Source;
  readonly #known: DecimalMark | undefined;
  /** Semicolons come from places where a point or a space may separate thousands. */
  readonly #hasSemicolons: boolean;
  #first: { mark: DecimalMark; field: string; line: number } | undefined;
  #isSettled = false;

  constructor(source: Source, delimiter: string, known: DecimalMark | undefined) {
    this.#source = source;
    this.#known = known;
    this.#hasSemicolons = delimiter === ';';
  }

  read(field: string, line: number): number | Complex | undefined {
    const mark = this.#known ?? (field.includes(',') && field[0] !== '(' ? ',' : '.');
    const value = parseWith(mark, field) ?? parseGrouped(mark, field, this.#hasSemicolons);
    if (value === undefined || this.#known || !field.includes(mark)) return value;
    this.#first ??= { mark, field, line };
    if (mark !== this.#first.mark) {
      throw this.#source.error(
        `${describe(field)} and ${describe(this.#first.field)} in line ${this.#first.line} have different decimal marks; if one separates thousands, pass { decimal: '.' } or { decimal: ',' }`,
        line,
      );
    }
    this.#isSettled ||= (mark === '.' && !this.#hasSemicolons) || !MAYBE_THOUSANDS.test(field);
    return value;
  }

  /** Throws if no number has shown that the mark was one. */
  finish(): void {
    if (!this.#first || this.#isSettled) return;
    const { mark, field, line } = this.#first;
    throw this.#source.error(
      `${describe(field)} is ambiguous; pass { decimal: '${mark}' } if it has three decimals, or { decimal: '${mark === '.' ? ',' : '.'}' } if it counts thousands`,
      line,
    );
  }
}

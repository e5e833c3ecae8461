// Matrix Market: a banner, comments, a line of sizes, and one entry on each further line.
import type { AnyMatrix } from '../../core/matrix.js';
import { allocate } from '../../core/memory.js';
import { describe, listChoices } from '../../core/validate.js';
import { inexactInteger, notANumber, parseReal } from '../numbers.js';
import type { Source } from '../source.js';
import { forEachLine } from '../text.js';
import { firstStoredRow, LAYOUTS, type Layout, mirrored, SYMMETRIES, type Symmetry } from './symmetry.js';

export const BANNER: RegExp = /^\s*%{1,2}\s*MatrixMarket\s/i;
const FIELDS = ['real', 'double', 'integer', 'unsigned-integer', 'complex', 'pattern'] as const;
const WHOLE = /^\+?\d+$/;

interface Banner {
  layout: Layout;
  field: (typeof FIELDS)[number];
  symmetry: Symmetry;
}

function readBanner(source: Source, text: string, line: number): Banner {
  const words = text.replace(BANNER, '').trim().toLowerCase().split(/\s+/);
  if (!BANNER.test(text) || words.length !== 4) {
    throw source.error(
      `a banner such as "%%MatrixMarket matrix array real general" must come first, but got ${describe(text)}`,
      line,
    );
  }
  const word = <Choice extends string>(k: number, choices: readonly Choice[]): Choice => {
    if (choices.includes(words[k] as Choice)) return words[k] as Choice;
    throw source.error(`the banner has ${describe(words[k])} where ${listChoices(choices)} belongs`, line);
  };
  word(0, ['matrix']);
  const banner = { layout: word(1, LAYOUTS), field: word(2, FIELDS), symmetry: word(3, SYMMETRIES) };
  if (banner.layout === 'array' && banner.field === 'pattern')
    throw source.error('a pattern must have the coordinate layout', line);
  return banner;
}

/** Places the entries in a dense matrix, and their mirror images too. */
class Entries {
  readonly #source: Source;
  readonly #banner: Banner;
  readonly #matrix: AnyMatrix;
  readonly #announced: number;
  /** The words on an entry's line. */
  readonly #form: string[];
  /** A bit for each place that a coordinate file has named. */
  readonly #named: Uint8Array | undefined;
  #count = 0;
  #row: number;
  #column = 0;

  constructor(source: Source, banner: Banner, sizes: string[], line: number) {
    const { layout, field, symmetry } = banner;
    const isCoordinate = layout === 'coordinate';
    if (sizes.length !== (isCoordinate ? 3 : 2) || !sizes.every((size) => WHOLE.test(size))) {
      const expected = isCoordinate ? 'rows, columns and entries' : 'rows and columns';
      throw source.error(`expected the numbers of ${expected}, but got ${describe(sizes.join(' '))}`, line);
    }
    const [rows, cols, listed] = sizes.map(Number);
    if (symmetry !== 'general' && rows !== cols)
      throw source.error(`a ${symmetry} matrix must be square, but this one is ${rows}×${cols}`, line);

    this.#source = source;
    this.#banner = banner;
    this.#row = firstStoredRow(symmetry, 0);
    this.#announced = listed ?? (symmetry === 'general' ? rows * cols : (rows * (rows + 1)) / 2 - rows * this.#row);
    this.#form = isCoordinate ? ['row', 'column'] : [];
    if (field !== 'pattern') this.#form.push(...(field === 'complex' ? ['real', 'imaginary'] : ['value']));
    // A word takes a digit and a space at least.
    this.#matrix = source.claim(rows, cols, field === 'complex', 2 * this.#form.length * this.#announced, line);
    if (isCoordinate) this.#named = allocate(Uint8Array, Math.ceil((rows * cols) / 8));
  }

  add(words: string[], line: number): void {
    const { rows, cols } = this.#matrix;
    if (this.#count++ === this.#announced)
      throw this.#source.error(`there are more entries than the ${this.#announced} that the header announces`, line);
    if (words.length !== this.#form.length)
      throw this.#source.error(`expected "${this.#form.join(' ')}", but got ${describe(words.join(' '))}`, line);

    if (this.#named) {
      const i = this.#index(words[0], 'row', rows, line);
      const j = this.#index(words[1], 'column', cols, line);
      this.#place(i, j, words, 2, this.#isRepeated(this.#named, i, j, line), line);
      return;
    }
    this.#place(this.#row++, this.#column, words, 0, false, line);
    if (this.#row === rows) this.#row = firstStoredRow(this.#banner.symmetry, ++this.#column);
  }

  finish(line: number): AnyMatrix {
    if (this.#count === this.#announced) return this.#matrix;
    throw this.#source.error(
      `the file ends after ${this.#count} of the ${this.#announced} entries that its header announces`,
      line,
    );
  }

  #index(word: string, name: string, size: number, line: number): number {
    const index = WHOLE.test(word) ? Number(word) : 0;
    if (index >= 1 && index <= size) return index - 1;
    throw this.#source.error(`the ${name} must be a whole number from 1 to ${size}, but got ${describe(word)}`, line);
  }

  /** Repeated entries add up. An entry beside its own mirror image could be a term or a copy. */
  #isRepeated(named: Uint8Array, i: number, j: number, line: number): boolean {
    const { rows } = this.#matrix;
    const { symmetry } = this.#banner;
    const has = (k: number): boolean => (named[Math.floor(k / 8)] & (1 << (k % 8))) !== 0;
    if (symmetry !== 'general' && i !== j && has(j + i * rows)) {
      throw this.#source.error(
        `both (${i + 1}, ${j + 1}) and (${j + 1}, ${i + 1}) are given, but a ${symmetry} file holds one triangle; if it holds the whole matrix, its banner must say "general"`,
        line,
      );
    }
    const k = i + j * rows;
    const isRepeated = has(k);
    named[Math.floor(k / 8)] |= 1 << (k % 8);
    return isRepeated;
  }

  #place(i: number, j: number, words: string[], firstWord: number, isRepeated: boolean, line: number): void {
    const { rows, data, isComplex } = this.#matrix;
    const { symmetry } = this.#banner;
    const parts = isComplex ? 2 : 1;
    for (let part = 0; part < parts; part++) {
      const k = parts * (i + j * rows) + part;
      const value = this.#value(words[firstWord + part], line);
      data[k] = isRepeated ? data[k] + value : value;
      if (symmetry === 'general') continue;
      const image = mirrored(symmetry, part, data[k]);
      if (i !== j) {
        data[parts * (j + i * rows) + part] = image;
      } else if (image !== data[k] && !Number.isNaN(image)) {
        const kind = symmetry === 'hermitian' ? 'real' : 'zero';
        throw this.#source.error(`the diagonal of a ${symmetry} matrix must be ${kind}`, line);
      }
    }
  }

  #value(word: string, line: number): number {
    const { field } = this.#banner;
    if (field === 'pattern') return 1;
    const value = parseReal(word);
    if (value === undefined) throw this.#source.error(notANumber(word), line);
    if (Number.isSafeInteger(value) || !field.endsWith('integer')) return value;
    if (!Number.isInteger(value))
      throw this.#source.error(`the banner announces integers, but got ${describe(word)}`, line);
    const loss = /^[+-]?\d+$/.test(word) && inexactInteger(BigInt(word));
    if (loss) throw this.#source.error(loss, line);
    return value;
  }
}

export async function readMarket(source: Source): Promise<AnyMatrix> {
  let banner: Banner | undefined;
  let entries: Entries | undefined;
  let lastLine = 1;
  await forEachLine(source, (untrimmed, line) => {
    const text = untrimmed.trim();
    if (text === '') return;
    lastLine = line;
    if (!banner) banner = readBanner(source, text, line);
    else if (text[0] === '%') return;
    else if (entries) entries.add(text.split(/\s+/), line);
    else entries = new Entries(source, banner, text.split(/\s+/), line);
  });
  if (entries) return entries.finish(lastLine);
  throw source.error(banner ? 'the file ends before its line of sizes' : 'the file is empty', lastLine);
}

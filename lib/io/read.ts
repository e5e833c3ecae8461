import { EigenforgeError } from '../core/error.js';
import type { AnyMatrix } from '../core/matrix.js';
import { toDense } from '../core/operand.js';
import {
  describe,
  invalidArgument,
  listChoices,
  readChoice,
  readFlag,
  readInteger,
  readOptions,
} from '../core/validate.js';
import { type Chooser, MAIN, type StoredMatrix } from './contents.js';
import { readPath } from './files.js';
import { FORMATS, type Format, formatOfName } from './formats.js';
import { BANNER, readMarket } from './market/read.js';
import { NPY_MAGIC, readNpy } from './numpy/npy.js';
import { Source } from './source.js';
import { readTable, type TableOptions } from './table/read.js';
import { WHITESPACE } from './table/records.js';
import { decodeText } from './text.js';

/** A file, or a stream such as `process.stdin`. */
export type Input = string | URL | AsyncIterable<Uint8Array | string>;

export interface ReadOptions {
  /** By default the content decides, and then the extension. */
  format?: Format;
  /** `'auto'`, the default, keeps a structured matrix as its parameters. Any other comes dense. */
  storage?: 'auto' | 'dense';
  /** Of text in columns: one character, or `'whitespace'` for runs of it. Detected by default. */
  delimiter?: string;
  /** The decimal mark. The other mark may then separate thousands. Detected by default. */
  decimal?: '.' | ',';
  /** Whether a row names the columns. Detected by default. */
  header?: boolean;
  /** Whether the first column names the rows. Detected by default. */
  rowLabels?: boolean;
  /** Lines to ignore at the start of text in columns. */
  skipRows?: number;
  /** The columns to read, counted from 0 and in this order. By default all. */
  columns?: readonly number[];
}

export interface ReadMatrixOptions extends ReadOptions {
  /** Which array of a .npz or JSON file that holds several. */
  name?: string;
}

const READ_KEYS = ['format', 'storage', 'delimiter', 'decimal', 'header', 'rowLabels', 'skipRows', 'columns'] as const;
const MOST_NAMES_SHOWN = 12;

function readDelimiter(value: unknown): string {
  if (value === ' ' || value === WHITESPACE) return WHITESPACE;
  if (typeof value === 'string' && /^[^\p{L}\d".+\-\r\n]$/u.test(value)) return value;
  throw invalidArgument('delimiter', "a character such as ',', ';' or '\\t', or 'whitespace'", value);
}

function readColumns(value: unknown): number[] {
  if (!Array.isArray(value) || value.length === 0) throw invalidArgument('columns', 'indices such as [0, 2]', value);
  return Array.from(value, (index, k) => readInteger(index, `columns[${k}]`, 0, 2 ** 31 - 1));
}

function readTableOptions({ delimiter, decimal, header, rowLabels, skipRows, columns }: ReadOptions): TableOptions {
  return {
    delimiter: delimiter === undefined ? undefined : readDelimiter(delimiter),
    decimal: decimal === undefined ? undefined : readChoice(decimal, 'decimal', ['.', ',']),
    header: header === undefined ? undefined : readFlag(header, 'header'),
    rowLabels: rowLabels === undefined ? undefined : readFlag(rowLabels, 'rowLabels'),
    columns: columns === undefined ? undefined : readColumns(columns),
    skipRows: readInteger(skipRows ?? 0, 'skipRows', 0, 2 ** 31 - 1),
  };
}

async function detectFormat(source: Source): Promise<Format> {
  if (await source.startsWith(NPY_MAGIC)) return 'npy';
  if ((await source.startsWith('PK\x03\x04')) || (await source.startsWith('PK\x05\x06'))) return 'npz';
  const start = decodeText(await source.peek(1024));
  // On any line: in a table, the banner would pass for a comment and the sizes for a row.
  if (start.split('\n').some((line) => BANNER.test(line))) return 'mtx';
  if (/^\s*(?:\[\s*[-\d[\]{"/]|\{\s*["/])/.test(start)) return 'json';
  return formatOfName(source.name) ?? 'txt';
}

/** To ignore one of these would give more of the matrix than was asked for. */
function refuseSelection(source: Source, format: Format, table: TableOptions): void {
  const key = (['columns', 'skipRows', 'header', 'rowLabels'] as const).find((name) => table[name]);
  if (key === undefined) return;
  throw new EigenforgeError(
    'INVALID_ARGUMENT',
    `{ ${key}: ${JSON.stringify(table[key])} } applies only to text in columns, but ${source.name} is ${format}`,
  );
}

async function readFormat(
  source: Source,
  format: Format,
  table: TableOptions,
  choose: Chooser,
): Promise<Map<string, StoredMatrix>> {
  if (['mtx', 'npy', 'npz', 'json'].includes(format)) refuseSelection(source, format, table);
  // These two are loaded on demand, for the sake of the command line's start.
  if (format === 'npz') return (await import('./numpy/npz.js')).readNpz(source, choose);
  if (format === 'json') return (await import('./json/read.js')).readJson(source, choose);
  choose([MAIN], MAIN);
  if (format === 'npy') return new Map([[MAIN, await readNpy(source)]]);
  return new Map([[MAIN, await (format === 'mtx' ? readMarket(source) : readTable(source, table))]]);
}

function isStream(input: unknown): input is AsyncIterable<Uint8Array | string> {
  return typeof input === 'object' && input !== null && Symbol.asyncIterator in input;
}

/** @internal The arrays that `chooserFor(the input's name)` picks. */
export async function readChosen(
  input: Input,
  options: ReadOptions,
  chooserFor: (inputName: string) => Chooser,
): Promise<Map<string, StoredMatrix>> {
  const table = readTableOptions(options);
  const storage = readChoice(options.storage ?? 'auto', 'storage', ['auto', 'dense']);
  if (options.format !== undefined) readChoice(options.format, 'format', FORMATS);

  const raw = isStream(input) ? new Source('the input', input) : await Source.open(readPath(input));
  let source = raw;
  try {
    source = await raw.inflated();
    const arrays = await readFormat(
      source,
      options.format ?? (await detectFormat(source)),
      table,
      chooserFor(raw.name),
    );
    if (storage === 'dense') for (const [name, matrix] of arrays) arrays.set(name, toDense(matrix, name));
    return arrays;
  } finally {
    await source.close();
    if (source !== raw) await raw.close();
  }
}

/** @internal Picks the array called `wanted` or, by default, the only one. */
export function chooseOne(inputName: string, wanted: string | undefined): Chooser {
  return (names, main) => {
    const name = wanted ?? main ?? (names.length === 1 ? names[0] : undefined);
    if (name !== undefined && names.includes(name)) return [name];
    if (names.length === 0) throw new EigenforgeError('PARSE_ERROR', `${inputName} holds no array`);
    const problem = wanted === undefined ? `${names.length} arrays` : `no array named ${describe(wanted)}`;
    const choices =
      listChoices(names.slice(0, MOST_NAMES_SHOWN)) + (names.length > MOST_NAMES_SHOWN ? ', and more' : '');
    throw new EigenforgeError('INVALID_ARGUMENT', `${inputName} holds ${problem}; pass { name: NAME } with ${choices}`);
  };
}

/**
 * Reads Matrix Market, .npy, .npz, CSV, TSV, text in columns or JSON, gzipped or not. A vector comes
 * as a matrix with one column. Only JSON can hold a structured matrix.
 * @example const a = await readMatrix('stiffness.mtx.gz');
 * @throws `PARSE_ERROR` with the line and the cause, `FILE_ERROR` or `TOO_LARGE`.
 */
export function readMatrix(input: Input, options: ReadMatrixOptions & { storage: 'dense' }): Promise<AnyMatrix>;
export function readMatrix(input: Input, options?: ReadMatrixOptions): Promise<StoredMatrix>;
export async function readMatrix(input: Input, options?: ReadMatrixOptions): Promise<StoredMatrix> {
  const { name } = readOptions(options, 'options', [...READ_KEYS, 'name']);
  if (name !== undefined && typeof name !== 'string') throw invalidArgument('name', 'a string', name);
  const [matrix] = (await readChosen(input, options ?? {}, (inputName) => chooseOne(inputName, name))).values();
  return matrix;
}

/**
 * Reads every array of a .npz or JSON file. The matrix of any other file is called `a`.
 * @example const { a, b } = await readMatrices('problem.npz');
 */
export function readMatrices(
  input: Input,
  options: ReadOptions & { storage: 'dense' },
): Promise<Record<string, AnyMatrix>>;
export function readMatrices(input: Input, options?: ReadOptions): Promise<Record<string, StoredMatrix>>;
export async function readMatrices(input: Input, options?: ReadOptions): Promise<Record<string, StoredMatrix>> {
  readOptions(options, 'options', READ_KEYS);
  return Object.fromEntries(await readChosen(input, options ?? {}, () => (names) => names));
}

import { pipeline, Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import { EigenforgeError } from '../core/error.js';
import { type AnyMatrix, cloneMatrix } from '../core/matrix.js';
import {
  isVectorLike,
  type MatrixLike,
  StructuredMatrix,
  snapshotOf,
  toColumn,
  type VectorLike,
} from '../core/operand.js';
import {
  describe,
  invalidArgument,
  isRecord,
  listChoices,
  readChoice,
  readFlag,
  readOptions,
} from '../core/validate.js';
import { MAIN } from './contents.js';
import { type Pieces, readPath, refuseExisting, writeAtomically } from './files.js';
import { FORMATS, type Format, formatOfName, holdsSeveral, isGzipName } from './formats.js';
import { JsonVector, writeJson } from './json/write.js';
import { LAYOUTS, type Layout, SYMMETRIES, type Symmetry } from './market/symmetry.js';
import { writeMarket } from './market/write.js';
import { writeNpy } from './numpy/npy.js';
import { writeTable } from './table/write.js';
import { inBlocks } from './text.js';

export interface WriteOptions {
  /** By default the extension decides. A further .gz compresses any format. */
  format?: Format;
  /** Replace a file that exists. Default false. */
  overwrite?: boolean;
  /** Deflate the arrays of a .npz file. Default false. */
  compress?: boolean;
}

export interface WriteMatrixOptions extends WriteOptions {
  /** Of Matrix Market: every entry (the default), or the nonzero ones with their places. */
  layout?: Layout;
  /** Of Matrix Market: any but `'general'`, the default, stores one triangle and must hold exactly. */
  symmetry?: Symmetry;
}

type Writable = MatrixLike | VectorLike;

const WRITE_KEYS = ['format', 'overwrite', 'compress'] as const;
const DELIMITERS = { csv: ',', tsv: '\t', txt: ' ' } as const;

/** A copy, since the caller may change the original while it is being written. */
function denseCopy(value: unknown, name: string): AnyMatrix {
  return isVectorLike(value) ? cloneMatrix(toColumn(value, name)) : snapshotOf(value, name);
}

function jsonValueOf(value: unknown, name: string): unknown {
  if (value instanceof StructuredMatrix && 'toJSON' in value) return value;
  return isVectorLike(value) ? new JsonVector(denseCopy(value, name)) : denseCopy(value, name);
}

function npyOf(value: unknown, name: string): Buffer[] {
  return [...writeNpy(denseCopy(value, name), isVectorLike(value))];
}

function npzOf(arrays: [string, unknown][], options: WriteOptions): Pieces {
  const { writeNpz }: typeof import('./numpy/npz.js') = require('./numpy/npz.js');
  const files = arrays.map(([name, value]): [string, Buffer[]] => [name, npyOf(value, name)]);
  return writeNpz(files, readFlag(options.compress, 'compress'));
}

/** @internal */
export function formatToWrite(path: string, options: WriteMatrixOptions): Format {
  const format = options.format === undefined ? formatOfName(path) : readChoice(options.format, 'format', FORMATS);
  if (!format) {
    const extensions = listChoices(FORMATS.map((name) => `.${name}`));
    throw new EigenforgeError(
      'INVALID_ARGUMENT',
      `the name ${path} does not say which format to write; end it in ${extensions}`,
    );
  }
  for (const [key, owner] of [
    ['compress', 'npz'],
    ['layout', 'mtx'],
    ['symmetry', 'mtx'],
  ] as const) {
    if (options[key] !== undefined && format !== owner)
      throw new EigenforgeError('INVALID_ARGUMENT', `${key} is an option of .${owner} files, but ${path} is ${format}`);
  }
  return format;
}

/** @internal */
export function piecesOf(a: unknown, format: Format, options: WriteMatrixOptions): Pieces {
  if (format === 'npy') return npyOf(a, MAIN);
  if (format === 'npz') return npzOf([[MAIN, a]], options);
  if (format === 'json') return inBlocks(writeJson(jsonValueOf(a, MAIN)));
  if (format !== 'mtx') return inBlocks(writeTable(denseCopy(a, MAIN), DELIMITERS[format]));
  const layout = readChoice(options.layout ?? 'array', 'layout', LAYOUTS);
  const symmetry = readChoice(options.symmetry ?? 'general', 'symmetry', SYMMETRIES);
  return inBlocks(writeMarket(denseCopy(a, MAIN), layout, symmetry));
}

async function* gzipped(pieces: Pieces): AsyncGenerator<Buffer> {
  // A failure of either stage reaches the reader of the last.
  yield* pipeline(Readable.from(pieces), createGzip(), () => {});
}

function save(path: string, options: WriteOptions, makePieces: () => Pieces): Promise<void> {
  const overwrite = readFlag(options.overwrite, 'overwrite');
  if (!overwrite) refuseExisting(path);
  const pieces = makePieces();
  return writeAtomically(path, isGzipName(path) ? gzipped(pieces) : pieces, overwrite);
}

/**
 * Writes a matrix or vector so that `readMatrix` gives back every bit of its numbers. The file
 * appears whole or not at all. A structured matrix keeps its structure only in JSON.
 * @example await writeMatrix('a.npy', [[1, 2], [3, 4]]);
 * @throws `FILE_ERROR` if the file exists and `overwrite` is not set.
 */
export async function writeMatrix(path: string | URL, a: Writable, options: WriteMatrixOptions = {}): Promise<void> {
  readOptions(options, 'options', [...WRITE_KEYS, 'layout', 'symmetry']);
  const target = readPath(path);
  const format = formatToWrite(target, options);
  await save(target, options, () => piecesOf(a, format, options));
}

/**
 * Writes matrices and vectors by name, into one .npz or JSON file.
 * @example await writeMatrices('svd.npz', { u, s, v });
 */
export async function writeMatrices(
  path: string | URL,
  arrays: Readonly<Record<string, Writable>>,
  options: WriteOptions = {},
): Promise<void> {
  readOptions(options, 'options', WRITE_KEYS);
  const target = readPath(path);
  const format = formatToWrite(target, options);
  if (!holdsSeveral(format))
    throw new EigenforgeError('INVALID_ARGUMENT', `${target} can hold only one matrix; use .npz or .json`);
  if (!isRecord(arrays) || ![Object.prototype, null].includes(Object.getPrototypeOf(arrays)))
    throw invalidArgument('arrays', 'a plain object of matrices by name, such as { a, b }', arrays);
  const named = Object.entries(arrays);
  for (const [name] of named) {
    // Whoever unpacks the archive gets files with these names. In JSON, "kind" and "format" mark one matrix.
    const isBad = format === 'npz' ? !/^[^/\\:\p{Cc}]{1,200}$/u.test(name) : name === 'kind' || name === 'format';
    if (isBad)
      throw new EigenforgeError('INVALID_ARGUMENT', `${describe(name)} cannot name an array in a .${format} file`);
  }
  await save(target, options, () =>
    format === 'npz'
      ? npzOf(named, options)
      : inBlocks(writeJson(Object.fromEntries(named.map(([name, value]) => [name, jsonValueOf(value, name)])))),
  );
}

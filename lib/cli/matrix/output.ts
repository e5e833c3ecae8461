// What --out writes: a folder with a file for each array, or one file.
import { existsSync, statSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { EigenforgeError } from '../../core/error.js';
import { type AnyMatrix, DenseMatrix, isComplexNumber, isRow } from '../../core/matrix.js';
import { packageVersion } from '../../core/package.js';
import { fileError, refuseExisting, writeAtomically } from '../../io/files.js';
import { FORMATS, type Format, formatOfName, holdsSeveral } from '../../io/formats.js';
import { writeJson } from '../../io/json/write.js';
import { writeMatrices, writeMatrix } from '../../io/write.js';

export interface Destination {
  out: string;
  outFormat?: Format;
  overwrite?: boolean;
}

/** Written last, so it also shows that the folder is complete. */
const SUMMARY_FILE = 'result.json';
/** Of x.mat, but not of run.2 or .cache. */
const EXTENSION = /[^\\/]\.[a-z][a-z\d]{0,4}$/i;

function isFolder(out: string): boolean {
  return formatOfName(out) === undefined || /[\\/]$/.test(out) || (existsSync(out) && statSync(out).isDirectory());
}

/** Before the work, so that the usual mistake costs nothing. */
export function checkDestination({ out, outFormat, overwrite }: Partial<Destination>): void {
  if (outFormat !== undefined && (out === undefined || !isFolder(out)))
    throw new EigenforgeError('INVALID_ARGUMENT', '--out-format is for the files of a folder; give --out a folder');
  if (out === undefined) return;
  if (isFolder(out) && EXTENSION.test(out) && !existsSync(out)) {
    const message = `${out} names no format that can be written; end it in .${FORMATS.join(', .')}, or in / for a folder`;
    throw new EigenforgeError('INVALID_ARGUMENT', message);
  }
  if (!overwrite) refuseExisting(isFolder(out) ? join(out, SUMMARY_FILE) : out);
}

/** The matrices and vectors of a result or, if it has none, its numbers. */
function arraysOf(result: object): [string, AnyMatrix][] {
  const fields = Object.entries(result);
  const arrays = fields.filter(([, value]) => value instanceof DenseMatrix || isRow(value));
  if (arrays.length > 0) return arrays;
  const numbers = fields.filter(([, value]) => typeof value === 'number' || isComplexNumber(value));
  return numbers.map(([name, value]) => [name, [value] as never]);
}

async function writeFolder(
  { out, outFormat = 'mtx', overwrite }: Destination,
  command: string,
  result: object,
): Promise<string[]> {
  const arrays = arraysOf(result);
  const files = Object.fromEntries(arrays.map(([name]) => [name, `${name}.${outFormat}`]));
  const paths = [...Object.values(files), SUMMARY_FILE].map((file) => join(out, file));
  if (!overwrite) paths.forEach(refuseExisting);
  await mkdir(out, { recursive: true }).catch((cause) => {
    throw fileError('create the folder', out, cause);
  });
  for (const [name, array] of arrays) await writeMatrix(join(out, files[name]), array, { overwrite });
  const others = Object.fromEntries(Object.entries(result).filter(([name]) => !(name in files)));
  const summary = { format: 'eigenforge-factors', formatVersion: 1, packageVersion, command, files, ...others };
  await writeAtomically(join(out, SUMMARY_FILE), writeJson(summary), overwrite ?? false);
  return paths;
}

/** Returns the paths of the files. */
export async function writeResult(destination: Destination, command: string, result: object): Promise<string[]> {
  const { out, overwrite } = destination;
  if (isFolder(out)) return writeFolder(destination, command, result);
  const arrays = arraysOf(result);
  if (holdsSeveral(formatOfName(out))) {
    await writeMatrices(out, Object.fromEntries(arrays), { overwrite });
  } else if (arrays.length === 1) {
    await writeMatrix(out, arrays[0][1], { overwrite });
  } else {
    const names = arrays.map(([name]) => name).join(', ');
    throw new EigenforgeError(
      'INVALID_ARGUMENT',
      `${out} can hold only one of ${names}; give --out a folder or a .npz file`,
    );
  }
  return [out];
}

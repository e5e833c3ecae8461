// From the files on a command line to the arguments of the API.
import { EigenforgeError } from '../../core/error.js';
import { DenseMatrix } from '../../core/matrix.js';
import { toColumn } from '../../core/operand.js';
import type { Chooser, StoredMatrix } from '../../io/contents.js';
import { chooseOne, readChosen } from '../../io/read.js';
import { type FlagValues, type MatrixCommand, type Operands, READER_KEYS } from './define.js';
import { advisingFlags } from './terminal.js';

export const STANDARD_STREAM = '-';
/** A table's dialect is likely to be that of all files; its layout is not. */
const SHARED_KEYS = ['delimiter', 'decimal'];

function readerOptions(flags: FlagValues, operand: string): FlagValues {
  const entryOf = (key: string): [string, unknown] => {
    const own = operand === 'a' ? flags[key] : flags[operand + key[0].toUpperCase() + key.slice(1)];
    return [key, own ?? (SHARED_KEYS.includes(key) ? flags[key] : undefined)];
  };
  return Object.fromEntries(READER_KEYS.map(entryOf));
}

export function readArrays(
  file: string,
  flags: FlagValues,
  operand: string,
  chooserFor: (inputName: string) => Chooser,
): Promise<Map<string, StoredMatrix>> {
  return advisingFlags(READER_KEYS, operand === 'a' ? '' : `${operand}-`, () =>
    readChosen(file === STANDARD_STREAM ? process.stdin : file, readerOptions(flags, operand), chooserFor),
  );
}

function nameOf(names: string[], operand: string): string | undefined {
  return names.find((name) => name === operand) ?? names.find((name) => name.toLowerCase() === operand);
}

/** The array that the flags name, or else the one called as the operand is, or else the only one. */
function chooseOperand(inputName: string, flags: FlagValues, operand: string): Chooser {
  const { name } = readerOptions(flags, operand);
  return (names, main) => chooseOne(inputName, (name as string | undefined) ?? nameOf(names, operand))(names, main);
}

export async function readOperand(file: string, flags: FlagValues, operand: string): Promise<StoredMatrix> {
  const [matrix] = (await readArrays(file, flags, operand, (name) => chooseOperand(name, flags, operand))).values();
  return matrix;
}

async function readBoth(file: string, flags: FlagValues): Promise<Operands> {
  let chosen: string[] = [];
  const arrays = await readArrays(file, flags, 'a', (inputName) => (names, main) => {
    const second = (flags.bName as string | undefined) ?? nameOf(names, 'b');
    if (second === undefined || !names.includes(second)) {
      const message = `${inputName} holds no array ${second ?? 'b'}; give B as a second file, or name it with --b-name`;
      throw new EigenforgeError('INVALID_ARGUMENT', message);
    }
    const others = names.filter((name) => name !== second);
    chosen = [...chooseOperand(inputName, flags, 'a')(others, main), second];
    return chosen;
  });
  const [a, b] = chosen.map((name) => arrays.get(name) as StoredMatrix);
  return { a, b };
}

/** People write a vector down a column or along a line. */
export function asVector(matrix: StoredMatrix, length: number): unknown {
  const isLine = matrix.rows === 1 && matrix.cols === length;
  if (!(matrix instanceof DenseMatrix) || !(matrix.cols === 1 || isLine)) return matrix;
  const column = toColumn(matrix, 'b');
  return column.isComplex ? column : column.data;
}

export async function readOperands(
  { b: second }: MatrixCommand,
  files: string[],
  flags: FlagValues,
): Promise<Operands> {
  const isInFirstFile =
    second && files.length === 1 && (second.role !== 'optional matrix' || flags.bName !== undefined);
  const { a, b } = isInFirstFile
    ? await readBoth(files[0], flags)
    : {
        a: await readOperand(files[0], flags, 'a'),
        b: files[1] === undefined ? undefined : await readOperand(files[1], flags, 'b'),
      };
  return { a, b: b && second?.role === 'right-hand side' ? asVector(b, a.rows) : b } as Operands;
}

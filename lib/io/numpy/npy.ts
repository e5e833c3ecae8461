// .npy: a magic string, a version, the length of a header, the header (a Python dict) and raw entries.
import { endianness } from 'node:os';
import type { AnyMatrix } from '../../core/matrix.js';
import { describe } from '../../core/validate.js';
import { inexactInteger } from '../numbers.js';
import type { Source } from '../source.js';
import { type Dtype, dtypeOf } from './dtypes.js';

export const NPY_MAGIC = '\x93NUMPY';
const LONGEST_HEADER = 2 ** 16;
const HEADER_ALIGNMENT = 64;
/** A multiple of the size of every dtype. */
const BLOCK_BYTES = 2 ** 18;

async function readHeaderText(source: Source): Promise<string> {
  if (!(await source.startsWith(NPY_MAGIC))) throw source.error('it does not start as a .npy file does');
  const readAll = async (count: number): Promise<Buffer> => {
    const bytes = await source.read(count);
    if (bytes.length < count) throw source.error('the file ends inside its header');
    return bytes;
  };
  const version = (await readAll(NPY_MAGIC.length + 2))[NPY_MAGIC.length];
  if (version < 1 || version > 3) throw source.error(`.npy has versions 1 to 3, but this is version ${version}`);
  const length = version === 1 ? (await readAll(2)).readUInt16LE() : (await readAll(4)).readUInt32LE();
  if (length > LONGEST_HEADER) throw source.error(`its header claims ${length} bytes, which no matrix needs`);
  return (await readAll(length)).toString('latin1');
}

/** The three values are matched, never evaluated. */
function parseHeader(source: Source, text: string): { dtype: Dtype; byColumns: boolean; shape: number[] } {
  const value = (key: string, form: string): string | undefined =>
    new RegExp(`['"]${key}['"]\\s*:\\s*${form}`).exec(text)?.[1];
  if (value('descr', '(\\[)')) throw source.error('it holds records with named fields; save a plain array of numbers');
  const descr = value('descr', `['"]([^'"]*)['"]`);
  const order = value('fortran_order', '(True|False)');
  const sides = value('shape', '\\(([^()]*)\\)')
    ?.split(',')
    .map((side) => side.trim());
  if (sides?.at(-1) === '') sides.pop();
  if (descr === undefined || !order || !sides?.every((side) => /^\d+L?$/.test(side)))
    throw source.error(`its header is not valid: ${describe(text.trim())}`);

  if (/^[<>|=]?O/.test(descr))
    throw source.error('it holds pickled Python objects, which are never read; save a.astype(float) instead');
  const dtype = dtypeOf(descr);
  if (!dtype) {
    throw source.error(
      `its dtype ${describe(descr)} is not a bool, an integer, a float of up to 64 bits or a complex pair of them`,
    );
  }
  const shape = sides.map((side) => Number.parseFloat(side));
  if (shape.length > 2)
    throw source.error(`it has ${shape.length} dimensions, (${shape.join(', ')}), but a matrix has 2`);
  return { dtype, byColumns: order === 'True', shape };
}

/** An array of one dimension becomes a column, and a scalar a 1×1 matrix. */
export async function readNpy(source: Source): Promise<AnyMatrix> {
  const { dtype, byColumns, shape } = parseHeader(source, await readHeaderText(source));
  const { isComplex, bytes, get, littleEndian } = dtype;
  const [rows = 1, cols = 1] = shape;
  const parts = isComplex ? 2 : 1;
  const total = rows * cols * parts * bytes;
  const matrix = source.claim(rows, cols, isComplex, total);
  const { data } = matrix;

  // In C order, the next entry lies a column further on, or at the start of the next row.
  const stride = byColumns ? parts : parts * rows;
  let k = 0;
  for (let done = 0; done < total; done += BLOCK_BYTES) {
    const wanted = Math.min(BLOCK_BYTES, total - done);
    const block = await source.read(wanted);
    if (block.length < wanted)
      throw source.error(`the file ends after ${done + block.length} of the ${total} bytes that its header announces`);
    const view = new DataView(block.buffer, block.byteOffset, block.length);
    for (let offset = 0; offset < wanted; ) {
      for (let part = 0; part < parts; part++, offset += bytes) {
        const value = get(view, offset, littleEndian);
        const number = Number(value);
        const loss = typeof value === 'bigint' && !Number.isSafeInteger(number) && inexactInteger(value);
        if (loss) throw source.error(`at entry (${k % rows}, ${Math.floor(k / rows)}), ${loss}`);
        data[k + part] = number;
      }
      k += stride;
      if (k >= data.length) k -= data.length - parts;
    }
  }
  if ((await source.peek(1)).length > 0)
    throw source.error(`there is more in it than the ${rows}×${cols} array that its header announces`);
  return matrix;
}

/** Version 1.0, in the order and byte order that the matrix has in memory. */
export function* writeNpy({ rows, cols, data, isComplex }: AnyMatrix, isVector: boolean): Generator<Buffer> {
  const descr = `${endianness() === 'LE' ? '<' : '>'}${isComplex ? 'c16' : 'f8'}`;
  const layout = isVector ? `False, 'shape': (${rows},)` : `True, 'shape': (${rows}, ${cols})`;
  const text = `${NPY_MAGIC}\x01\x00__{'descr': '${descr}', 'fortran_order': ${layout}, }`;
  const length = HEADER_ALIGNMENT * Math.ceil((text.length + 1) / HEADER_ALIGNMENT);
  const header = Buffer.from(`${text.padEnd(length - 1)}\n`, 'latin1');
  header.writeUInt16LE(length - 10, 8);
  yield header;
  for (let done = 0; done < data.byteLength; done += BLOCK_BYTES)
    yield Buffer.from(data.buffer, data.byteOffset + done, Math.min(BLOCK_BYTES, data.byteLength - done));
}

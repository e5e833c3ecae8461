import type { StoredMatrix } from '../../io/contents.js';
import { type Format, holdsSeveral } from '../../io/formats.js';
import { chooseOne } from '../../io/read.js';
import { formatToWrite, piecesOf, type WriteMatrixOptions, writeMatrices, writeMatrix } from '../../io/write.js';
import type { FlagValues } from './define.js';
import { readArrays, STANDARD_STREAM } from './operands.js';
import { advisingFlags, print } from './terminal.js';

export async function convert(file: string, out: string, flags: FlagValues): Promise<void> {
  const { overwrite, compress, layout, symmetry } = flags as WriteMatrixOptions;
  const isPrinted = out === STANDARD_STREAM;
  const options = { overwrite, compress, layout, symmetry };
  const format = formatToWrite(out, {
    ...options,
    format: (flags.outFormat as Format) ?? (isPrinted ? 'csv' : undefined),
  });
  const wanted = flags.name as string | undefined;
  const keepsAll = holdsSeveral(format) && wanted === undefined && !isPrinted;

  // A right-hand side is not dropped in silence: the choice is made without the file's main array.
  const arrays = await readArrays(
    file,
    flags,
    'a',
    (inputName) => (names) => (keepsAll && names.length > 0 ? names : chooseOne(inputName, wanted)(names)),
  );
  const [first] = arrays.values();
  if (isPrinted) return print(piecesOf(first, format, options));
  const named: Record<string, StoredMatrix> = Object.fromEntries(arrays);
  await advisingFlags(['overwrite'], '', () =>
    arrays.size > 1 || format === 'npz'
      ? writeMatrices(out, named, { format, overwrite, compress })
      : writeMatrix(out, first, { ...options, format }),
  );
}

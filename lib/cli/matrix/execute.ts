import { EigenforgeError } from '../../core/error.js';
import * as api from '../../index.js';
import { writeJson } from '../../io/json/write.js';
import { inBlocks } from '../../io/text.js';
import { describeResult } from '../../report/matrix-result.js';
import { type FlagValues, fileFlagsOf, type MatrixCommand, optionOf } from './define.js';
import { asVector, readOperand, readOperands, STANDARD_STREAM } from './operands.js';
import { checkDestination, type Destination, writeResult } from './output.js';
import { advisingFlags, print } from './terminal.js';

export async function execute(command: MatrixCommand, files: string[], flags: FlagValues): Promise<void> {
  const fileKeys = fileFlagsOf(command).filter((key) => flags[key] !== undefined);
  if ([...files, ...fileKeys.map((key) => flags[key])].filter((file) => file === STANDARD_STREAM).length > 1)
    throw new EigenforgeError('INVALID_ARGUMENT', 'only one file can come from standard input');
  if (flags.out === STANDARD_STREAM)
    throw new EigenforgeError('INVALID_ARGUMENT', '--out takes a file or a folder; for standard output, use --json');
  const destination = flags.out === undefined ? undefined : (flags as unknown as Destination);
  await advisingFlags(['overwrite'], '', () => checkDestination(flags));

  const operands = await readOperands(command, files, flags);
  const keys = (command.flags ?? []).map((flag) => optionOf(flag).attributeName());
  const options = Object.fromEntries(keys.filter((key) => flags[key] !== undefined).map((key) => [key, flags[key]]));
  for (const key of fileKeys)
    options[key] = asVector(await readOperand(flags[key] as string, flags, key), operands.a.rows);
  const result = await advisingFlags(keys, '', () => command.compute(api, operands, options as never));

  // Printed first, so that a failure to write loses less.
  await print(flags.json ? inBlocks(writeJson(result)) : [describeResult(result)]);
  if (!destination) return;
  const paths = await advisingFlags(['overwrite'], '', () => writeResult(destination, command.name, result));
  if (!flags.json) await print([`\nWrote ${paths.join(', ')}\n`]);
}

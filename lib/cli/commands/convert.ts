import { type Command, Option } from 'commander';
import { FORMATS } from '../../io/formats.js';
import { addReaderFlags } from '../matrix/define.js';

export function addConvertCommand(program: Command): void {
  const command = program
    .command('convert')
    .description('write a matrix file in another format')
    .argument('<file>', 'the file to read')
    .argument('<out>', 'the file to write, or - for standard output')
    .addOption(new Option('--out-format <format>', "default: by OUT's extension, or csv for -").choices(FORMATS))
    .option('--layout <layout>', 'of Matrix Market: array (default) or coordinate')
    .option('--symmetry <symmetry>', 'of Matrix Market: general (default), symmetric, skew-symmetric or hermitian')
    .option('--compress', 'deflate the arrays of a .npz file')
    .option('--overwrite', 'replace a file that exists')
    .action(async (file, out, flags) => (await import('../matrix/convert.js')).convert(file, out, flags));
  addReaderFlags(command);
}

import { Command, CommanderError } from 'commander';
import { EigenforgeError, type ErrorCode } from '../core/error.js';
import { packageVersion } from '../core/package.js';
import { info } from '../core/settings.js';
import { addMatrixCommands } from './commands/index.js';
import { addRunCommand } from './run-command.js';

const EXIT = { success: 0, failure: 1, badInput: 2 } as const;

const BAD_INPUT: readonly ErrorCode[] = [
  'INVALID_ARGUMENT',
  'DIMENSION_MISMATCH',
  'NON_FINITE',
  'TOO_LARGE',
  'FILE_ERROR',
  'PARSE_ERROR',
];

/** A reader such as `head` may leave early. */
function ignoreBrokenPipe(error: NodeJS.ErrnoException): void {
  if (error.code !== 'EPIPE') throw error;
}

/** Returns the exit status. Only a bug gets a stack trace. */
export async function runProgram(
  args: string[],
  { defaultRunFile }: { defaultRunFile?: string } = {},
): Promise<number> {
  process.removeAllListeners('warning'); // Results show their own warnings.
  process.stdout.off('error', ignoreBrokenPipe).on('error', ignoreBrokenPipe);

  const program = new Command('eigenforge')
    .description('Numerical linear algebra and quantum lattice simulation')
    .version(packageVersion)
    .exitOverride();
  addMatrixCommands(program);
  addRunCommand(program, defaultRunFile);
  program
    .command('info')
    .description('show the BLAS, kernels and threads in use')
    .action(() => void process.stdout.write(`${JSON.stringify(info(), null, 2)}\n`));

  try {
    await program.parseAsync(args, { from: 'user' });
    return EXIT.success;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.badInput;
    if (!(error instanceof EigenforgeError) || error.code === 'INTERNAL') throw error;
    // A file's own text may hold control characters, which a terminal would obey.
    process.stderr.write(`error: ${error.message.replace(/\p{Cc}/gu, ' ')}\n`);
    return BAD_INPUT.includes(error.code) ? EXIT.badInput : EXIT.failure;
  }
}

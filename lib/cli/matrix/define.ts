// How a command on matrix files is declared. Nothing here loads a reader or a solver.
import { type Command, InvalidArgumentError, Option } from 'commander';
import type * as Api from '../../index.js';
import type { StoredMatrix } from '../../io/contents.js';
import { FORMATS } from '../../io/formats.js';

/** An option of the API. Its value is passed on, and the API checks it. */
export type Flag = readonly [syntax: string, description: string, parse?: (text: string) => unknown];

export interface Operands {
  a: StoredMatrix;
  /** If the command takes one. A real right-hand side of one column is a Float64Array. */
  b: StoredMatrix;
}

export interface MatrixCommand {
  name: string;
  description: string;
  b?: { role: 'right-hand side' | 'matrix' | 'optional matrix'; description: string };
  /** One that takes a `<file>` passes on the vector in that file. */
  flags?: readonly Flag[];
  /** Returns the fields to print and to write. `options` has the flags that were given. */
  compute(api: typeof Api, operands: Operands, options: Record<string, never>): object;
}

export type FlagValues = Record<string, unknown>;

export function parseNumber(text: string): number {
  if (text.trim() !== '' && !Number.isNaN(Number(text))) return Number(text);
  throw new InvalidArgumentError('It must be a number.');
}

const READER_FLAGS: readonly Flag[] = [
  ['--format <format>', `${FORMATS.join(', ')} (default: detected)`],
  ['--name <name>', 'the array of a .npz or JSON file'],
  ['--delimiter <character>', 'a character, tab or whitespace', (text) => (/^(?:tab|\\t)$/.test(text) ? '\t' : text)],
  ['--decimal <mark>', 'the decimal mark, . or ,'],
  ['--header', 'a row names the columns'],
  ['--no-header', 'every row is data'],
  ['--row-labels', 'the first column names the rows'],
  ['--no-row-labels', 'every column is data'],
  ['--skip-rows <n>', 'lines to ignore at the start', parseNumber],
  ['--columns <list>', 'the columns to read, from 0, such as 0,2', (text) => text.split(',').map(parseNumber)],
];

export function optionOf([syntax, description, parse]: Flag): Option {
  const option = new Option(syntax, description);
  return parse ? option.argParser(parse) : option;
}

/** The API's names of the options that say how a file is read. */
export const READER_KEYS: readonly string[] = [...new Set(READER_FLAGS.map((flag) => optionOf(flag).attributeName()))];

/** For FILE, and for each further file under its own prefix: --header, --b-header, --weights-header. */
export function addReaderFlags(command: Command, otherFiles: string[] = []): void {
  for (const [syntax, description, parse] of READER_FLAGS) {
    command.addOption(optionOf([syntax, description, parse]).helpGroup('Reading FILE (- is standard input):'));
    for (const file of otherFiles)
      command.addOption(optionOf([syntax.replace(/^--(?:no-)?/, `$&${file}-`), description, parse]).hideHelp());
  }
  for (const file of otherFiles)
    command.addHelpText('after', `\nFor reading ${file}, these are --${file}-name, --${file}-header and so on.`);
}

export function fileFlagsOf({ flags = [] }: MatrixCommand): string[] {
  return flags.filter(([syntax]) => syntax.endsWith('<file>')).map((flag) => optionOf(flag).attributeName());
}

export function addMatrixCommand(program: Command, definition: MatrixCommand): void {
  const { name, description, b, flags = [] } = definition;
  const command = program.command(name).description(description).argument('<file>', 'the matrix A');
  if (b) command.argument('[b]', b.description + (b.role === 'optional matrix' ? '' : " (default: FILE's array b)"));
  for (const flag of flags) command.addOption(optionOf(flag));
  command
    .option('--json', "print every digit as JSON, under the API's field names")
    .option('--out <path>', 'write the results to a folder, or to one file such as x.csv or factors.npz')
    .addOption(new Option('--out-format <format>', 'of the files in that folder (default: mtx)').choices(FORMATS))
    .option('--overwrite', 'replace files that exist');
  addReaderFlags(command, [...(b ? ['b'] : []), ...fileFlagsOf(definition)]);
  command.action(async () => (await import('./execute.js')).execute(definition, command.args, command.opts()));
}

import { type Command, InvalidArgumentError } from 'commander';
import { EigenforgeError } from '../core/error.js';
import { readThreads } from '../core/settings.js';
import { summarize } from '../report/text.js';
import { MODELS, type RunResult } from '../run/models.js';
import { OutputFolder } from '../run/output-folder.js';
import { readRunFile } from '../run/run-file.js';
import { ProgressDisplay } from './progress.js';

interface RunFlags {
  out?: string;
  overwrite?: boolean;
  threads?: number;
  json?: boolean;
  quiet?: boolean;
}

function parseThreads(text: string): number {
  try {
    return readThreads(/^\d+$/.test(text) ? Number(text) : text);
  } catch (error) {
    throw new InvalidArgumentError((error as Error).message);
  }
}

async function run(file: string, flags: RunFlags): Promise<void> {
  const { model, parameters } = await readRunFile(file);
  const simulate = await MODELS[model]();
  const folder =
    flags.out === undefined
      ? await OutputFolder.createFor(file)
      : await OutputFolder.open(flags.out, flags.overwrite ?? false);

  const display = flags.quiet ? undefined : new ProgressDisplay();
  let result: RunResult;
  try {
    result = await simulate(parameters as never, {
      threads: flags.threads,
      onProgress: (progress) => display?.update(progress),
    });
  } catch (error) {
    await folder.abandon();
    if (!(error instanceof EigenforgeError) || error.code === 'LOAD_FAILED') throw error;
    throw new EigenforgeError(error.code, `${file}: ${error.message}`, { cause: error });
  } finally {
    display?.stop();
  }

  const json = `${JSON.stringify(result, null, 2)}\n`;
  let path: string;
  try {
    path = await folder.writeResult(json);
  } catch (error) {
    process.stdout.write(json); // Hours of work must not vanish with a full disk.
    throw error;
  }
  process.stdout.write(flags.json ? json : `${summarize(result)}\nWrote ${path}\n`);
}

/** With `defaultFile`, the file may be left out. */
export function addRunCommand(program: Command, defaultFile?: string): void {
  program
    .command('run')
    .description('run the simulation that a TOML or JSON file describes')
    .argument(defaultFile ? '[file]' : '<file>', 'the run file', defaultFile)
    .option('--out <dir>', 'the folder for result.json (default: a new one under runs/)')
    .option('--overwrite', 'replace an earlier result in that folder')
    .option('--threads <n>', 'the most chains to run at once (default: one for each core)', parseThreads)
    .option('--json', 'print the whole result as JSON instead of a summary')
    .option('--quiet', 'show no progress')
    .action(run);
}

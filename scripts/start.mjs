// npm start [-- FILE] [options]: builds what is missing, then runs FILE or the example.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { main, root } from './build/shell.mjs';
import { buildDefault } from './build/steps.mjs';

await main(buildDefault);

// npm starts scripts in the package's folder; the user's paths are relative to where they stood.
process.chdir(process.env.INIT_CWD ?? '.');
const cli = await import(pathToFileURL(join(root, 'dist', 'cli', 'program.js')).href);
process.exitCode = await cli.runProgram(['run', ...process.argv.slice(2)], {
  defaultRunFile: join(root, 'examples', 'hubbard.toml'),
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, vi } from 'vitest';
import { runProgram } from '../../dist/cli/program.js';
import { temporaryFolder } from '../support/harness.mjs';

/** Runs the command line in this process, which is far quicker than starting one. */
export async function invoke(...args) {
  const output = { stdout: '', stderr: '' };
  const spies = Object.keys(output).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text) => {
      output[name] += text;
      return true;
    }),
  );
  try {
    const status = await runProgram(args);
    return { status, ...output };
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

export async function invokeJson(...args) {
  const { status, stdout, stderr } = await invoke(...args, '--json');
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return JSON.parse(stdout);
}

/** Returns the function from a name to its path in a new folder with these files. */
export function folderWith(files) {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return (name) => join(folder, name);
}

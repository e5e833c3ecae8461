import { constants, existsSync } from 'node:fs';
import { access, mkdir, rmdir } from 'node:fs/promises';
import { dirname, join, parse, resolve } from 'node:path';
import { EigenforgeError } from '../core/error.js';
import { fileError, writeAtomically } from '../io/files.js';

const RUNS_FOLDER = 'runs';
const RESULT_FILE = 'result.json';

/** Where a run leaves its files. It is claimed before the run starts, so that a mistake costs nothing. */
export class OutputFolder {
  readonly #path: string;
  readonly #overwrite: boolean;
  /** The outermost folder that was made for this run. */
  readonly #created: string | undefined;

  private constructor(path: string, overwrite: boolean, created: string | undefined) {
    this.#path = path;
    this.#overwrite = overwrite;
    this.#created = created;
  }

  /** runs/NAME-1, or the first such name that is free. */
  static async createFor(runFile: string): Promise<OutputFolder> {
    try {
      const created = await mkdir(RUNS_FOLDER, { recursive: true });
      for (let number = 1; ; number++) {
        const path = join(RUNS_FOLDER, `${parse(runFile).name}-${number}`);
        // mkdir is atomic, so runs that start together get different folders.
        if (!existsSync(path) && (await mkdir(path, { recursive: true })))
          return new OutputFolder(path, false, created ?? path);
      }
    } catch (cause) {
      throw fileError('create a folder in', resolve(RUNS_FOLDER), cause);
    }
  }

  static async open(path: string, overwrite: boolean): Promise<OutputFolder> {
    if (!overwrite && existsSync(join(path, RESULT_FILE))) {
      throw new EigenforgeError(
        'FILE_ERROR',
        `${join(path, RESULT_FILE)} exists; choose another --out, or pass --overwrite`,
      );
    }
    try {
      const created = await mkdir(path, { recursive: true });
      await access(path, constants.W_OK);
      return new OutputFolder(path, overwrite, created);
    } catch (cause) {
      throw fileError('write to the folder', path, cause);
    }
  }

  /** Returns the file's path. If another run has finished here meanwhile, both results are kept. */
  async writeResult(json: string): Promise<string> {
    let path = join(this.#path, RESULT_FILE);
    for (let number = 2; !this.#overwrite && existsSync(path); number++)
      path = join(this.#path, `result-${number}.json`);
    await mkdir(this.#path, { recursive: true }).catch(() => {}); // The write reports any failure.
    await writeAtomically(path, json);
    return path;
  }

  /** Removes the folders that were made for this run, as far as they are empty. */
  async abandon(): Promise<void> {
    if (this.#created === undefined) return;
    const outside = dirname(resolve(this.#created));
    for (let path = resolve(this.#path); path.length > outside.length; path = dirname(path)) {
      await rmdir(path).catch(() => {});
    }
  }
}

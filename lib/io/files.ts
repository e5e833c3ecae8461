import { randomUUID } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { link, open, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { getSystemErrorMap } from 'node:util';
import { EigenforgeError } from '../core/error.js';
import { invalidArgument } from '../core/validate.js';

export function readPath(value: unknown): string {
  if (value instanceof URL && value.protocol === 'file:') return fileURLToPath(value);
  if (typeof value !== 'string' || value === '') throw invalidArgument('path', "a file's name or a file: URL", value);
  return value;
}

/** "cannot read a.toml: no such file or directory" */
export function fileError(action: string, path: string, cause: unknown): EigenforgeError {
  const { errno, message } = cause as NodeJS.ErrnoException;
  const reason = getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
  return new EigenforgeError('FILE_ERROR', `cannot ${action} ${path}: ${reason}`, { cause });
}

/** Reads as a stream, so that the limit holds for pipes and devices too. */
export async function readBytes(path: string, mostBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  try {
    for await (const chunk of createReadStream(path, { end: mostBytes })) chunks.push(chunk);
  } catch (cause) {
    throw fileError('read', path, cause);
  }
  const bytes = Buffer.concat(chunks);
  if (bytes.length <= mostBytes) return bytes;
  throw new EigenforgeError(
    'TOO_LARGE',
    `${path} is larger than the limit of ${mostBytes / 1e6} MB for this kind of file`,
  );
}

export type Pieces = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

export function refuseExisting(path: string): void {
  if (!existsSync(path)) return;
  throw new EigenforgeError('FILE_ERROR', `${path} exists; choose another name, or pass { overwrite: true }`);
}

/** Unlike a rename, a link fails if its target has appeared meanwhile. Some file systems have no links. */
async function publishNew(temporary: string, path: string): Promise<void> {
  try {
    await link(temporary, path);
  } catch {
    refuseExisting(path);
    await rename(temporary, path);
  }
}

/** After a crash or a full disk, `path` holds either what it held before or all of `content`. */
export async function writeAtomically(path: string, content: string | Pieces, overwrite = true): Promise<void> {
  const temporary = join(dirname(path), `.${randomUUID()}.tmp`);
  try {
    const file = await open(temporary, 'wx');
    try {
      await writeFile(file, content);
      await file.sync();
    } finally {
      await file.close();
    }
    await (overwrite ? rename : publishNew)(temporary, path);
  } catch (cause) {
    throw cause instanceof EigenforgeError ? cause : fileError('write', path, cause);
  } finally {
    await rm(temporary, { force: true }).catch(() => {});
  }
}

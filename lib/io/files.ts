import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { getSystemErrorMap } from 'node:util';
import { EigenforgeError } from '../core/error.js';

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

/** After a crash or a full disk, `path` holds either what it held before or all of `text`. */
export async function writeAtomically(path: string, text: string): Promise<void> {
  const temporary = `${path}.${randomUUID()}.tmp`;
  try {
    const file = await open(temporary, 'wx');
    try {
      await file.writeFile(text);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, path);
  } catch (cause) {
    await rm(temporary, { force: true }).catch(() => {});
    throw fileError('write', path, cause);
  }
}

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { readMatrix } from 'eigenforge/io';
import { temporaryFolder } from '../support/harness.mjs';

export function fileWith(name, content) {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, content);
  return path;
}

export const readRows = async (name, content, options) =>
  (await readMatrix(fileWith(name, content), options)).toArray();

/** A stream that breaks the content after every byte. */
export const trickle = (content) => Readable.from(Array.from(Buffer.from(content), (byte) => Buffer.of(byte)));

export const z = (re, im) => ({ re, im });

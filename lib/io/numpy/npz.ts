// .npz: a zip archive of .npy files.
import { Readable } from 'node:stream';
import crc32 from 'buffer-crc32';
import { type Entry, fromBufferPromise, openPromise, type ZipFile } from 'yauzl';
import { ZipFile as ZipWriter } from 'yazl';
import { EigenforgeError } from '../../core/error.js';
import type { AnyMatrix } from '../../core/matrix.js';
import { requireMemory } from '../../core/memory.js';
import { describe } from '../../core/validate.js';
import type { Chooser } from '../contents.js';
import { BEST_DEFLATE_RATIO, Source } from '../source.js';
import { readNpy } from './npy.js';

const SUFFIX = '.npy';
/** Its `data` would pass for a vector. */
const SCIPY_SPARSE = ['format', 'shape', 'data'];
const SCIPY_INDICES = ['indptr', 'row', 'coords', 'offsets'];

/** A zip's directory comes last, so one that arrives through a pipe is held in memory. */
async function openZip(source: Source): Promise<ZipFile> {
  if (source.path !== undefined) return openPromise(source.path, { autoClose: false });
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of source) {
    chunks.push(chunk);
    bytes += chunk.length;
    requireMemory(bytes / 8, `holding ${source.name}`, 'read it from a file');
  }
  return fromBufferPromise(Buffer.concat(chunks));
}

function damaged(source: Source, cause: unknown): EigenforgeError {
  if (cause instanceof EigenforgeError) return cause;
  return source.error(`it is not an intact .npz archive (${(cause as Error).message})`);
}

async function* checkedBytes(source: Source, zip: ZipFile, entry: Entry): AsyncGenerator<Buffer> {
  let checksum = 0;
  try {
    for await (const chunk of await zip.openReadStreamPromise(entry)) {
      checksum = crc32.unsigned(chunk, checksum);
      yield chunk;
    }
  } catch (cause) {
    throw damaged(source, cause);
  }
  if (checksum !== entry.crc32) throw source.error(`${describe(entry.fileName)} is damaged: its checksum is wrong`);
}

async function readEntry(source: Source, zip: ZipFile, entry: Entry): Promise<AnyMatrix> {
  const mostBytes = Math.min(entry.uncompressedSize, BEST_DEFLATE_RATIO * Math.min(entry.compressedSize, zip.fileSize));
  const member = new Source(`${source.name} (${entry.fileName})`, checkedBytes(source, zip, entry), mostBytes);
  try {
    return await readNpy(member);
  } finally {
    await member.close();
  }
}

/** Reads only the arrays that are chosen. */
export async function readNpz(source: Source, choose: Chooser): Promise<Map<string, AnyMatrix>> {
  let zip: ZipFile | undefined;
  try {
    zip = await openZip(source);
    const entries = new Map<string, Entry>();
    for await (const entry of zip.eachEntry()) {
      if (!entry.fileName.endsWith(SUFFIX) || entry.fileName.startsWith('__MACOSX/')) continue;
      const name = entry.fileName.slice(0, -SUFFIX.length);
      if (entries.has(name)) throw source.error(`it holds two arrays named ${describe(name)}`);
      entries.set(name, entry);
    }
    if (entries.size === 0 && zip.entryCount > 0)
      throw source.error('it is a zip archive without .npy files; unpack it or, if it is a workbook, save it as CSV');
    if (SCIPY_SPARSE.every((name) => entries.has(name)) && SCIPY_INDICES.some((name) => entries.has(name)))
      throw source.error('it is a sparse matrix of scipy.sparse.save_npz; save it with scipy.io.mmwrite instead');
    const arrays = new Map<string, AnyMatrix>();
    for (const name of choose([...entries.keys()]))
      arrays.set(name, await readEntry(source, zip, entries.get(name) as Entry));
    return arrays;
  } catch (cause) {
    throw damaged(source, cause);
  } finally {
    zip?.close();
  }
}

/** From the pieces of each array's .npy file. */
export function writeNpz(files: [name: string, pieces: Buffer[]][], compress: boolean): AsyncIterable<string | Buffer> {
  const zip = new ZipWriter();
  const output = zip.outputStream as Readable;
  zip.on('error', (error) => output.destroy(error));
  for (const [name, pieces] of files) {
    const size = pieces.reduce((total, { length }) => total + length, 0);
    // With the size known, zip64 is used where it is needed. A fixed date makes equal arrays equal files.
    zip.addReadStream(Readable.from(pieces), name + SUFFIX, {
      compress,
      size,
      mtime: new Date(1980, 0, 1),
      forceDosTimestamp: true,
    });
  }
  zip.end();
  return output;
}

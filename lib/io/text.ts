import { EigenforgeError } from '../core/error.js';
import type { Source } from './source.js';

/** Room for a row of a million numbers with all their digits. */
export const LONGEST_LINE: number = 2 ** 25;

/** UTF-16 shows in its byte-order mark or, for text that starts in ASCII, in a zero byte. */
function detectEncoding([first, second]: Uint8Array): string {
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  return 'utf-8';
}

/**
 * Text as editors save it, without its byte-order mark and with \n for every line ending. Bytes of a
 * legacy code page become U+FFFD, which is harmless in a comment and an error anywhere else.
 */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder(detectEncoding(bytes)).decode(bytes).replace(/\r\n?/g, '\n');
}

/** The same as a stream. */
export async function* decodePieces(source: Source): AsyncGenerator<string> {
  const decoder = new TextDecoder(detectEncoding(await source.peek(2)));
  let afterReturn = false;
  for await (const chunk of source) {
    const text = decoder.decode(chunk, { stream: true });
    if (text === '') continue;
    if (text.includes('\0')) throw source.error('it is neither text in UTF-8 or UTF-16 nor a NumPy file');
    yield (afterReturn && text[0] === '\n' ? text.slice(1) : text).replace(/\r\n?/g, '\n');
    afterReturn = text.endsWith('\r');
  }
  yield decoder.decode();
}

/** Calls `visit` for every line, counted from 1. */
export async function forEachLine(source: Source, visit: (text: string, line: number) => void): Promise<void> {
  let line = 1;
  let unfinished = '';
  for await (const piece of decodePieces(source)) {
    const parts = piece.split('\n');
    parts[0] = unfinished + parts[0];
    if (parts[0].length > LONGEST_LINE) {
      throw new EigenforgeError(
        'TOO_LARGE',
        `${source.name}, line ${line}: it is longer than the limit of ${LONGEST_LINE} characters; use .npy for such rows`,
      );
    }
    unfinished = parts.pop() as string;
    for (const text of parts) visit(text, line++);
  }
  // DOS ends a file with Ctrl-Z.
  if (unfinished !== '' && unfinished !== '\x1a') visit(unfinished, line);
}

/** Joins short strings into pieces that are worth a write. */
export function* inBlocks(strings: Iterable<string>): Generator<string> {
  let block = '';
  for (const text of strings) {
    block += text;
    if (block.length < 2 ** 16) continue;
    yield block;
    block = '';
  }
  yield block;
}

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

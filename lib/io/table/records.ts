// From lines of text to rows of fields.
import type { Source } from '../source.js';
import { forEachLine, LONGEST_LINE } from '../text.js';

/** A line, or several where a quoted field spans them. */
export interface TextRecord {
  text: string;
  line: number;
  isComment: boolean;
}

export const WHITESPACE = 'whitespace';
const MOST_LINES_IN_QUOTES = 100;
/** Spreadsheets start their error values with # too. */
const COMMENT = /^\s*(?:#(?!N\/A|NV\b|NAME\?|[A-Z/0]+!|##+\s*(?:[,;\t]|\s[-\d]))|%|!|\/\/|```)/;
/** Brackets keep a complex number together, and so does a lone sign, as in 1 + 2i. */
const SPACED_FIELD = /\([^()]*\)(?!\S)|[^ \t]+(?: [+-] [^ \t]+(?:[ij]|im)(?!\S))?/g;
const EMPTY_ROW = /^(?:[\s,;|]|"")*$/;

function leavesQuoteOpen(text: string): boolean {
  return (
    text.includes('"') && text.split('"').length % 2 === 0 && /(?:^|[\s,;|])"[^"]*$/.test(text.replaceAll('""', ''))
  );
}

/** Only after numbers: in a label or a heading, # is text. */
function withoutTrailingComment(text: string): string {
  const hash = text.indexOf('#');
  if (hash < 0) return text;
  const before = text.slice(0, hash).trimEnd();
  return /^\s*[-+\u2212\d.(]/.test(before) && /[\d)ij]$/.test(before) && /\s/.test(text[hash - 1]) ? before : text;
}

/** Leaves out the first `skipped` lines and all empty rows. */
export async function forEachRecord(
  source: Source,
  skipped: number,
  visit: (record: TextRecord) => void,
): Promise<void> {
  let open: TextRecord | undefined;
  const unclosed = ({ line }: TextRecord): Error => source.error('a quote opens here and is never closed', line);
  await forEachLine(source, (text, line) => {
    if (line <= skipped) return;
    if (open && (line - open.line > MOST_LINES_IN_QUOTES || open.text.length > LONGEST_LINE)) throw unclosed(open);
    const record = open ? { ...open, text: `${open.text} ${text}` } : { text, line, isComment: COMMENT.test(text) };
    open = !record.isComment && leavesQuoteOpen(record.text) ? record : undefined;
    if (open || (record.text.length < 2 ** 16 && EMPTY_ROW.test(record.text))) return;
    if (!record.isComment) record.text = withoutTrailingComment(record.text);
    visit(record);
  });
  if (open) throw unclosed(open);
}

function splitQuoted(text: string, delimiter: string): string[] {
  // Loaded here, so that only files with quotes pay for it.
  const { parse }: typeof import('csv-parse/sync') = require('csv-parse/sync');
  try {
    const delimiters = delimiter === WHITESPACE ? [' ', '\t'] : [delimiter];
    const ltrim = delimiter !== WHITESPACE && delimiter !== '\t';
    return parse(text, { delimiter: delimiters, record_delimiter: '\n', relax_quotes: true, ltrim })[0] ?? [];
  } catch {
    return [text]; // The quotes do not fit this delimiter.
  }
}

function splitUntrimmed(text: string, delimiter: string): string[] {
  const isSpaced = delimiter === WHITESPACE;
  if (!text.includes('"')) return isSpaced ? (text.match(SPACED_FIELD) ?? []) : text.split(delimiter);
  // Quotes around whole fields that hold no delimiter need no parser.
  const fields = text.split(isSpaced ? /[ \t]/ : delimiter).map((field) => field.trim().replace(/^"([^"]*)"$/, '$1'));
  return fields.some((field) => field.includes('"')) ? splitQuoted(text, delimiter) : fields;
}

/** Trimmed and unquoted, without the empty fields at the end. */
export function splitFields(text: string, delimiter: string): string[] {
  const fields = splitUntrimmed(text, delimiter).map((field) => field.trim().replace(/^"([^"]*)"$/, '$1'));
  if (delimiter === WHITESPACE) return fields.filter((field) => field !== '');
  while (fields.at(-1) === '') fields.pop();
  return fields;
}

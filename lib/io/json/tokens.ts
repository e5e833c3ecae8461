import { describe } from '../../core/validate.js';
import type { Source } from '../source.js';
import { decodePieces } from '../text.js';

/** A mark such as '[', a string with its quotes, a bare word such as 1.5, or '' at the end. */
export interface Token {
  text: string;
  line: number;
}

const LONGEST_TOKEN = 2 ** 20;
/** Space and comments come first, in the one group. */
const TOKEN = /(\s+|\/\/.*|\/\*[\s\S]*?\*\/)|[[\]{},:]|"(?:[^"\\\n]|\\.)*"|[^\s[\]{},:"/]+/y;

export async function forEachToken(source: Source, visit: (token: Token) => void): Promise<void> {
  let line = 1;
  /** Returns the end of the text, which may be the start of a longer token. */
  const scan = (text: string, isLast: boolean): string => {
    let position = 0;
    while (position < text.length) {
      TOKEN.lastIndex = position;
      const match = TOKEN.exec(text);
      const end = position + (match?.[0].length ?? 0);
      if (!match || (end === text.length && !isLast && !/^\s/.test(match[0]))) break;
      position = end;
      if (match[1] === undefined) visit({ text: match[0], line });
      else for (let k = match[1].indexOf('\n'); k >= 0; k = match[1].indexOf('\n', k + 1)) line++;
    }
    const rest = text.slice(position);
    if (rest.length <= (isLast ? 0 : LONGEST_TOKEN)) return rest;
    throw source.error(`${describe(rest.slice(0, 20))} starts a string, comment or word that does not end`, line);
  };
  let rest = '';
  for await (const piece of decodePieces(source)) rest = scan(rest + piece, false);
  scan(rest, true);
  visit({ text: '', line });
}

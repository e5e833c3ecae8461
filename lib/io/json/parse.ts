// JSON as a stream, with arrays read straight into matrices. Beyond the standard it takes comments,
// trailing commas and the bare NaN and Infinity that Python writes.
//
// Each rule of the grammar is a generator, which gets its first token and yields for the others.
import type { AnyMatrix, Complex } from '../../core/matrix.js';
import { describe } from '../../core/validate.js';
import { EntryList } from '../entry-list.js';
import { notANumber, parseReal } from '../numbers.js';
import type { Source } from '../source.js';
import { forEachToken, type Token } from './tokens.js';

/** An array that is no matrix is an error only for whoever wants it as one. */
export class JsonArray {
  constructor(
    readonly content: AnyMatrix | Error,
    readonly isFlat: boolean,
  ) {}
}

export type JsonObject = Map<string, JsonValue>;
export type JsonValue = number | string | boolean | null | JsonArray | JsonObject;
type Rule<Result> = Generator<void, Result, Token>;

const DEEPEST = 32;
const MOST_MEMBERS = 10_000;
const LITERALS = new Map([
  ['true', true],
  ['false', false],
  ['null', null],
]);

function toReal(value: JsonValue | undefined): number | undefined {
  if (typeof value === 'string') return parseReal(value);
  return typeof value === 'number' ? value : undefined;
}

function toEntry(value: JsonValue): number | Complex | undefined {
  if (!(value instanceof Map)) return toReal(value);
  const [re, im] = [toReal(value.get('re')), toReal(value.get('im'))];
  return value.size === 2 && re !== undefined && im !== undefined ? { re, im } : undefined;
}

function describeValue(value: JsonValue): string {
  if (value instanceof JsonArray) return 'an array';
  return value instanceof Map ? `an object with the keys ${describe([...value.keys()])}` : describe(value);
}

class Parser {
  readonly #source: Source;
  /** Of the objects that are still held. */
  #members = 0;

  constructor(source: Source) {
    this.#source = source;
  }

  *document(): Rule<JsonValue> {
    const value = yield* this.#value(yield, 0);
    const after = yield;
    if (after.text !== '') throw this.#unexpected(after, 'the end of the file');
    return value;
  }

  *#value(token: Token, depth: number): Rule<JsonValue> {
    if (depth > DEEPEST) throw this.#source.error(`values are nested more than ${DEEPEST} deep`, token.line);
    if (token.text === '[') return yield* this.#array(depth + 1);
    return token.text === '{' ? yield* this.#object(depth + 1) : this.#scalar(token);
  }

  #scalar(token: Token): JsonValue {
    const { text, line } = token;
    if (text[0] === '"') return this.#string(token);
    const value = parseReal(text) ?? LITERALS.get(text);
    if (value !== undefined) return value;
    throw /^[\]},:]?$/.test(text) ? this.#unexpected(token, 'a value') : this.#source.error(notANumber(text), line);
  }

  #string({ text, line }: Token): string {
    try {
      return JSON.parse(text);
    } catch {
      throw this.#source.error(`${describe(text)} is not a valid string`, line);
    }
  }

  /** After an item: the first token of the next, or the closing mark. */
  *#next(closing: string): Rule<Token> {
    const token = yield;
    if (token.text === ',') return yield;
    if (token.text === closing) return token;
    throw this.#unexpected(token, `',' or '${closing}'`);
  }

  *#object(depth: number): Rule<JsonObject> {
    const members: JsonObject = new Map();
    for (let token = yield; token.text !== '}'; token = yield* this.#next('}')) {
      if (token.text[0] !== '"') throw this.#unexpected(token, 'a key in double quotes');
      const key = this.#string(token);
      if (members.has(key)) throw this.#source.error(`the key ${describe(key)} appears twice`, token.line);
      if (++this.#members > MOST_MEMBERS)
        throw this.#source.error(`there are more than ${MOST_MEMBERS} keys; a matrix is an array of rows`, token.line);
      const colon = yield;
      if (colon.text !== ':') throw this.#unexpected(colon, "':'");
      members.set(key, yield* this.#value(yield, depth));
    }
    return members;
  }

  *#array(depth: number): Rule<JsonArray> {
    const entries = new EntryList(this.#source.name);
    const members = this.#members;
    let problem: Error | undefined;
    const add = (value: JsonValue, line: number): void => {
      const entry = toEntry(value);
      if (entry !== undefined) entries.push(entry);
      else
        problem ??= this.#source.error(`an entry must be a number or { re, im }, but is ${describeValue(value)}`, line);
      this.#members = members;
    };

    let token = yield;
    const isFlat = token.text !== '[';
    let rows = 0;
    let cols: number | undefined;
    for (; token.text !== ']'; token = yield* this.#next(']'), rows++) {
      const { text, line } = token;
      if (isFlat || text !== '[') {
        add(yield* this.#value(token, depth), line);
        if (!isFlat) problem ??= this.#source.error(`row ${rows + 1} is not an array, as row 1 is`, line);
        continue;
      }
      let count = 0;
      for (let item = yield; item.text !== ']'; item = yield* this.#next(']'), count++)
        add(yield* this.#value(item, depth), item.line);
      cols ??= count;
      if (count !== cols)
        problem ??= this.#source.error(`row ${rows + 1} has ${count} entries, but row 1 has ${cols}`, line);
    }
    return new JsonArray(problem ?? entries.toMatrix(rows, cols ?? Math.min(rows, 1)), isFlat);
  }

  #unexpected({ text, line }: Token, expected: string): Error {
    return this.#source.error(`expected ${expected}, but ${text ? `got ${describe(text)}` : 'the file ends'}`, line);
  }
}

export async function parseJson(source: Source): Promise<JsonValue> {
  const parser = new Parser(source).document();
  let step = parser.next();
  await forEachToken(source, (token) => {
    step = parser.next(token);
  });
  return step.value as JsonValue;
}

// What a JSON file means: one matrix, perhaps with a right-hand side `b`, or matrices by name.
import { EigenforgeError } from '../../core/error.js';
import { type AnyMatrix, ComplexMatrix, Matrix } from '../../core/matrix.js';
import { decodeMatrix } from '../../core/matrix-json.js';
import { invalidArgument, readChoice, readOptions } from '../../core/validate.js';
import { type Chooser, MAIN, type StoredMatrix } from '../contents.js';
import type { Source } from '../source.js';
import { JsonArray, type JsonObject, type JsonValue, parseJson } from './parse.js';
import { STRUCTURED_FORMS } from './structured.js';

const RIGHT_HAND_SIDE = 'b';

function isMatrix(value: JsonValue): boolean {
  if (!(value instanceof Map)) return value instanceof JsonArray;
  return value.has('kind') || (value.has('format') && value.has('data'));
}

function contentOf(value: JsonValue | undefined, name: string): AnyMatrix {
  if (!(value instanceof JsonArray)) throw invalidArgument(name, 'an array', value);
  if (value.content instanceof Error) throw value.content;
  return value.content;
}

/** The form of `Matrix.toJSON()`, whose entries have already been read. */
function fromColumnMajor(members: JsonObject): AnyMatrix {
  const { rows, cols, isComplex } = decodeMatrix({ ...Object.fromEntries(members), data: [] });
  const entries = contentOf(members.get('data'), 'data');
  if (entries.isComplex || !(members.get('data') as JsonArray).isFlat)
    throw new EigenforgeError('INVALID_ARGUMENT', 'data must be a flat array of numbers');
  return new (isComplex ? ComplexMatrix : Matrix)(rows, cols, entries.data);
}

function fromKind(members: JsonObject): StoredMatrix {
  const kind = readChoice(members.get('kind'), 'kind', ['dense', ...Object.keys(STRUCTURED_FORMS)]);
  const keys = kind === 'dense' ? ['matrix'] : STRUCTURED_FORMS[kind].keys;
  // Text under an unknown key is a remark. Anything else there may be a misspelt parameter.
  const given = [...members].filter(([, value]) => typeof value !== 'string');
  readOptions(Object.fromEntries(given), `a ${kind} matrix`, [...keys, RIGHT_HAND_SIDE, 'formatVersion']);
  readChoice(members.get('formatVersion') ?? 1, 'formatVersion', [1]);
  if (kind === 'dense') return toMatrix(members.get('matrix'), 'matrix');
  const parameter = (key: string): unknown => {
    const value = members.get(key);
    if (!(value instanceof JsonArray)) return value ?? undefined;
    const vector = contentOf(value, key);
    return vector.rows > 0 ? vector : [];
  };
  return STRUCTURED_FORMS[kind].build(Object.fromEntries(keys.map((key) => [key, parameter(key)])) as never);
}

function toMatrix(value: JsonValue | undefined, name: string): StoredMatrix {
  if (!(value instanceof Map) || !isMatrix(value)) return contentOf(value, name);
  return value.has('kind') ? fromKind(value) : fromColumnMajor(value);
}

function chooseFrom(root: JsonValue, choose: Chooser): Map<string, StoredMatrix> {
  const named: JsonObject = new Map();
  const isCollection = root instanceof Map && !isMatrix(root);
  if (isCollection) {
    if (typeof root.get('rows') === 'number') {
      throw new EigenforgeError(
        'INVALID_ARGUMENT',
        'it has "rows" but not the "format" that toJSON() writes, so the order of its entries is unknown',
      );
    }
    for (const [name, value] of root) if (isMatrix(value)) named.set(name, value);
  } else {
    named.set(MAIN, root);
    if (root instanceof Map && root.has(RIGHT_HAND_SIDE))
      named.set(RIGHT_HAND_SIDE, root.get(RIGHT_HAND_SIDE) as JsonValue);
  }
  const names = choose([...named.keys()], isCollection ? undefined : MAIN);
  return new Map(names.map((name) => [name, toMatrix(named.get(name), name === MAIN ? 'the matrix' : name)]));
}

export async function readJson(source: Source, choose: Chooser): Promise<Map<string, StoredMatrix>> {
  const root = await parseJson(source);
  try {
    return chooseFrom(root, choose);
  } catch (cause) {
    if (!(cause instanceof EigenforgeError) || cause.message.startsWith(source.name)) throw cause;
    const code = cause.code === 'INVALID_ARGUMENT' || cause.code === 'DIMENSION_MISMATCH' ? 'PARSE_ERROR' : cause.code;
    throw new EigenforgeError(code, `${source.name}: ${cause.message}`, { cause });
  }
}

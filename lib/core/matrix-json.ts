// The JSON form of a matrix. JavaScript prints a double with enough digits to read it back exactly;
// the four values that JSON lacks become strings.
import { EigenforgeError } from './error.js';
import { allocate } from './memory.js';
import { describe, invalidArgument, isRecord, readChoice } from './validate.js';

const FORMAT = 'eigenforge-matrix';
const FORMAT_VERSION = 1;
const SPECIAL_VALUES = ['NaN', 'Infinity', '-Infinity', '-0'] as const;
type JsonNumber = number | (typeof SPECIAL_VALUES)[number];

export interface MatrixJson {
  format: typeof FORMAT;
  formatVersion: typeof FORMAT_VERSION;
  rows: number;
  cols: number;
  complex: boolean;
  /** Column-major. A complex entry takes two places, the real part first. */
  data: JsonNumber[];
}

interface MatrixFields {
  rows: number;
  cols: number;
  isComplex: boolean;
  data: Float64Array;
}

/** Far longer plain arrays can exhaust the JavaScript heap, which ends the process. */
const MOST_NUMBERS = 2 ** 25;

function encodeNumber(x: number): JsonNumber {
  if (Object.is(x, -0)) return '-0';
  return Number.isFinite(x) ? x : (String(x) as JsonNumber);
}

export function encodeMatrix({ rows, cols, isComplex, data }: MatrixFields): MatrixJson {
  if (data.length > MOST_NUMBERS) {
    throw new EigenforgeError(
      'TOO_LARGE',
      `a ${rows}×${cols} matrix is too large for JSON, which takes up to ${MOST_NUMBERS} numbers; use a binary format`,
    );
  }
  const numbers = new Array<JsonNumber>(data.length);
  for (let k = 0; k < data.length; k++) numbers[k] = encodeNumber(data[k]);
  return { format: FORMAT, formatVersion: FORMAT_VERSION, rows, cols, complex: isComplex, data: numbers };
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new EigenforgeError('PARSE_ERROR', `json is not valid JSON: ${(cause as Error).message}`, { cause });
  }
}

/** From the object or its text. The matrix's constructor checks the shape against the data. */
export function decodeMatrix(given: unknown): MatrixFields {
  const json = typeof given === 'string' ? parse(given) : given;
  if (!isRecord(json)) throw invalidArgument('json', "the result of a matrix's toJSON(), or its text", json);
  readChoice(json.format, 'format', [FORMAT]);
  if (json.formatVersion !== FORMAT_VERSION) {
    throw new EigenforgeError(
      'INVALID_ARGUMENT',
      `formatVersion is ${describe(json.formatVersion)}, but this release reads ${FORMAT_VERSION}; a later one needs a newer eigenforge`,
    );
  }
  const isComplex = readChoice(json.complex, 'complex', [true, false]);
  if (!Array.isArray(json.data)) throw invalidArgument('data', 'an array of numbers', json.data);
  const data = allocate(Float64Array, json.data.length);
  for (let k = 0; k < data.length; k++) {
    const value = json.data[k];
    if (typeof value !== 'number' && !SPECIAL_VALUES.includes(value))
      throw invalidArgument(`data[${k}]`, "a number, 'NaN', 'Infinity', '-Infinity' or '-0'", value);
    data[k] = Number(value);
  }
  return { rows: json.rows as number, cols: json.cols as number, isComplex, data };
}

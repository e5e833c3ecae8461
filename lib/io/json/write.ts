// Valid JSON as a stream, without the losses of JSON.stringify: −0 keeps its sign, and NaN and the
// infinities become strings instead of null.
import { type AnyMatrix, DenseMatrix, isRow } from '../../core/matrix.js';
import { formatReal } from '../numbers.js';

function formatNumber(value: number): string {
  return Number.isFinite(value) ? formatReal(value) : `"${value}"`;
}

function* entries({ data, isComplex }: AnyMatrix, first: number, count: number, stride: number): Generator<string> {
  yield '[';
  for (let n = 0, k = first; n < count; n++, k += stride) {
    const entry = isComplex
      ? `{"re": ${formatNumber(data[2 * k])}, "im": ${formatNumber(data[2 * k + 1])}}`
      : formatNumber(data[k]);
    yield n > 0 ? `, ${entry}` : entry;
  }
  yield ']';
}

/** Written as a flat array. */
export class JsonVector {
  constructor(readonly column: AnyMatrix) {}
}

function* lines<Item>(
  [opening, closing]: string,
  items: Iterable<Item>,
  indent: string,
  write: (item: Item, indent: string) => Iterable<string>,
): Generator<string> {
  yield opening;
  let separator = '';
  for (const item of items) {
    yield `${separator}\n${indent}  `;
    yield* write(item, `${indent}  `);
    separator = ',';
  }
  yield separator ? `\n${indent}${closing}` : closing;
}

function* indices(count: number): Generator<number> {
  for (let k = 0; k < count; k++) yield k;
}

function* member([key, value]: [string, unknown], indent: string): Generator<string> {
  yield `${JSON.stringify(key)}: `;
  yield* jsonPieces(value, indent);
}

/** A dense matrix becomes an array of rows, unless it has none to show its shape. */
function* jsonPieces(value: unknown, indent: string): Generator<string> {
  if (typeof value === 'number') {
    yield formatNumber(value);
  } else if (typeof value !== 'object' || value === null) {
    yield JSON.stringify(value) ?? 'null';
  } else if (value instanceof JsonVector) {
    const { column } = value;
    yield* column.rows > 0 ? entries(column, 0, column.rows, 1) : jsonPieces(column, indent);
  } else if (value instanceof DenseMatrix && value.data.length > 0) {
    yield* lines('[]', indices(value.rows), indent, (i) => entries(value as AnyMatrix, i, value.cols, value.rows));
  } else if ('toJSON' in value && typeof value.toJSON === 'function') {
    yield* jsonPieces(value.toJSON(), indent);
  } else if (isRow(value) || ArrayBuffer.isView(value)) {
    const items = value as ArrayLike<unknown>;
    yield '[';
    for (let k = 0; k < items.length; k++) {
      if (k > 0) yield ', ';
      yield* jsonPieces(items[k], indent);
    }
    yield ']';
  } else {
    yield* lines(
      '{}',
      Object.entries(value).filter(([, part]) => part !== undefined),
      indent,
      member,
    );
  }
}

export function* writeJson(value: unknown): Generator<string> {
  yield* jsonPieces(value, '');
  yield '\n';
}

// One matrix from many. It is complex if any of them is.
import { EigenforgeError } from '../../../core/error.js';
import { type AnyMatrix, ComplexMatrix, Matrix } from '../../../core/matrix.js';
import { type DenseOf, isVectorLike, type MatrixLike, toComplex, toDense } from '../../../core/operand.js';
import { callNative } from '../../../core/operation.js';
import { invalidArgument } from '../../../core/validate.js';
import { type MatrixOrVector, toMatrixOrColumn, withShape } from './shapes.js';

type Joined<Part> = [DenseOf<Part>] extends [Matrix] ? Matrix : ComplexMatrix;

function readList<Item>(value: unknown, name: string, read: (item: unknown, name: string) => Item): Item[] {
  if (!Array.isArray(value) || value.length === 0) throw invalidArgument(name, 'an array of one or more blocks', value);
  return Array.from(value, (item, k) => read(item, `${name}[${k}]`));
}

/** In hstack(a, b), the rows of a would pass for the blocks. The index that `map` passes is harmless. */
function refuseSecondBlock(name: string, [second]: unknown[]): void {
  if (typeof second !== 'object') return;
  throw new EigenforgeError('INVALID_ARGUMENT', `${name} takes one array of blocks, as in ${name}([a, b])`);
}

function requireEqual(sizes: number[], name: string, what: 'rows' | 'columns'): number {
  const odd = sizes.findIndex((size) => size !== sizes[0]);
  if (odd < 0) return sizes[0];
  throw new EigenforgeError(
    'DIMENSION_MISMATCH',
    `${name}[${odd}] has ${sizes[odd]} ${what}, but ${name}[0] has ${sizes[0]}; they must be equal`,
  );
}

function assemble(grid: AnyMatrix[][], nameOfRow: (i: number) => string): AnyMatrix {
  const total = (sizes: number[]): number => sizes.reduce((sum, size) => sum + size, 0);
  const heights = grid.map((row, i) =>
    requireEqual(
      row.map(({ rows }) => rows),
      nameOfRow(i),
      'rows',
    ),
  );
  const width = requireEqual(
    grid.map((row) => total(row.map(({ cols }) => cols))),
    'blocks',
    'columns',
  );
  const complex = grid.flat().some(({ isComplex }) => isComplex);
  const result = new (complex ? ComplexMatrix : Matrix)(total(heights), width);
  let top = 0;
  for (const row of grid) {
    let left = 0;
    for (const a of row) {
      callNative('copyBlock', { complex, a: complex ? toComplex(a) : a, top, left, result });
      left += a.cols;
    }
    top += row[0].rows;
  }
  return result;
}

/**
 * Side by side. A vector is a column.
 * @example hstack([a, b]); // the augmented matrix [A b]
 */
export function hstack<const Blocks extends readonly MatrixOrVector[]>(blocks: Blocks): Joined<Blocks[number]>;
export function hstack(blocks: unknown, ...extra: unknown[]): AnyMatrix {
  refuseSecondBlock('hstack', extra);
  return assemble([readList(blocks, 'blocks', toMatrixOrColumn)], () => 'blocks');
}

/** One above the other. A vector is a row. */
export function vstack<const Blocks extends readonly MatrixOrVector[]>(blocks: Blocks): Joined<Blocks[number]>;
export function vstack(blocks: unknown, ...extra: unknown[]): AnyMatrix {
  refuseSecondBlock('vstack', extra);
  const grid = readList(blocks, 'blocks', (item, name) => {
    const a = toMatrixOrColumn(item, name);
    return [isVectorLike(item) ? withShape(a, 1, a.rows) : a];
  });
  return assemble(grid, () => 'blocks');
}

/**
 * From rows of matrices. Those of a row are equally tall, and all rows are equally wide.
 * @example block([[a, zeros(2, 3)], [zeros(3, 2), eye(3)]]);
 */
export function block<const Blocks extends readonly (readonly MatrixLike[])[]>(
  blocks: Blocks,
): Joined<Blocks[number][number]> {
  return assemble(
    readList(blocks, 'blocks', (row, name) => readList(row, name, toDense)),
    (i) => `blocks[${i}]`,
  ) as never;
}

import { EigenforgeError } from '../../core/error.js';
import type { AnyMatrix } from '../../core/matrix.js';
import { requireSquare } from '../../core/operand.js';
import { formatReal } from '../numbers.js';
import { firstStoredRow, type Layout, mirrored, type Symmetry } from './symmetry.js';

function requireSymmetry(a: AnyMatrix, symmetry: Symmetry): void {
  const { rows, data } = requireSquare(a, `a ${symmetry} matrix`);
  const parts = a.isComplex ? 2 : 1;
  for (let k = 0; k < data.length; k++) {
    const [entry, part] = [Math.floor(k / parts), k % parts];
    const [i, j] = [entry % rows, Math.floor(entry / rows)];
    const image = mirrored(symmetry, part, data[parts * (j + i * rows) + part]);
    const isStored = i >= firstStoredRow(symmetry, j);
    if (image === data[k] || (Object.is(image, data[k]) && (isStored || i !== j))) continue;
    throw new EigenforgeError(
      'INVALID_ARGUMENT',
      `a is not exactly ${symmetry} at entry (${i}, ${j}), so one triangle would not hold it`,
    );
  }
}

/** The places that go into the file, as indices of entries. A coordinate file leaves out +0, but not −0. */
function* storedEntries(
  { rows, cols, data, isComplex }: AnyMatrix,
  layout: Layout,
  symmetry: Symmetry,
): Generator<number> {
  const isZero = (k: number): boolean =>
    isComplex ? Object.is(data[2 * k], 0) && Object.is(data[2 * k + 1], 0) : Object.is(data[k], 0);
  for (let j = 0; j < cols && rows > 0; j++) {
    for (let k = firstStoredRow(symmetry, j) + j * rows; k < (j + 1) * rows; k++) {
      if (layout === 'array' || !isZero(k)) yield k;
    }
  }
}

export function* writeMarket(a: AnyMatrix, layout: Layout, symmetry: Symmetry): Generator<string> {
  const { rows, cols, data, isComplex } = a;
  if (symmetry !== 'general') requireSymmetry(a, symmetry);
  const sizes = [rows, cols];
  if (layout === 'coordinate') {
    sizes.push(0);
    for (const _ of storedEntries(a, layout, symmetry)) sizes[2]++;
  }
  const named = symmetry === 'hermitian' && !isComplex ? 'symmetric' : symmetry;
  yield `%%MatrixMarket matrix ${layout} ${isComplex ? 'complex' : 'real'} ${named}\n${sizes.join(' ')}\n`;
  for (const k of storedEntries(a, layout, symmetry)) {
    const value = isComplex ? `${formatReal(data[2 * k])} ${formatReal(data[2 * k + 1])}` : formatReal(data[k]);
    yield layout === 'array' ? `${value}\n` : `${(k % rows) + 1} ${Math.floor(k / rows) + 1} ${value}\n`;
  }
}

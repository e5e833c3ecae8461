// Real and complex results are checked by one piece of code: a + i b becomes the block [[a, −b], [b, a]],
// which turns complex products and adjoints into real products and transposes.
import { ComplexMatrix, Matrix } from 'eigenforge';
import {
  build,
  difference,
  frobenius,
  identity,
  mapEntries,
  maxAbs,
  product,
  randomMatrix,
  transpose,
} from './dense.mjs';

export const SCALARS = ['real', 'complex'];

const rowsOf = (a) => (a instanceof Float64Array ? Array.from(a, (value) => [value]) : (a.toArray?.() ?? a));

export function embed(matrix) {
  const a = rowsOf(matrix);
  return build(2 * a.length, 2 * a[0].length, (i, j) => {
    const { re = a[i >> 1][j >> 1], im = 0 } = Object(a[i >> 1][j >> 1]);
    return i % 2 === j % 2 ? re : i % 2 ? im : -im;
  });
}

/** The inverse of `embed`. */
export function extract(a, scalars) {
  const entry = (i, j) => (scalars === 'real' ? a[2 * i][2 * j] : { re: a[2 * i][2 * j], im: a[2 * i + 1][2 * j] });
  return (scalars === 'real' ? Matrix : ComplexMatrix).from(build(a.length / 2, a[0].length / 2, entry));
}

/** Embedded, with `change` applied to each part. */
export function randomEmbedded(scalars, rows, cols, seed, change = (value) => value) {
  const [re, im] = [seed, seed + 7919].map((k) => mapEntries(randomMatrix(rows, cols, k), change));
  return embed(mapEntries(re, (value, i, j) => (scalars === 'real' ? value : { re: value, im: im[i][j] })));
}

export const wholeNumbers = (value) => Math.round(9 * value);

/** diag(rows) A diag(columns), for an embedded A. */
export const scaleEmbedded = (a, rows, columns) =>
  mapEntries(a, (value, i, j) => value * rows[i >> 1] * columns[j >> 1]);
export const hermitianPart = (a) => mapEntries(a, (value, i, j) => value + a[j][i]);
export const pick = (a, rows, columns) =>
  build(2 * rows.length, 2 * columns.length, (i, j) => a[2 * rows[i >> 1] + (i % 2)][2 * columns[j >> 1] + (j % 2)]);
export const chain = (...factors) => factors.reduce(product);

export function departureFromOrthonormal(q) {
  return q.cols === 0 ? 0 : maxAbs(difference(product(transpose(embed(q)), embed(q)), identity(2 * q.cols)));
}

/** ‖A − U diag(s) V*‖ / ‖A‖, for an embedded A. */
export function reconstructionError(a, u, s, v) {
  const middle = build(2 * u.cols, 2 * v.cols, (i, j) => (i === j ? s[i >> 1] : 0));
  return frobenius(difference(chain(embed(u), middle, transpose(embed(v))), a)) / (frobenius(a) || 1);
}

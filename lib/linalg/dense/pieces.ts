import { type AnyMatrix, zerosLike } from '../../core/matrix.js';
import type { Operation } from '../../core/operation.js';

export function* adjointOf(a: AnyMatrix): Operation<AnyMatrix> {
  yield* [];
  const out = zerosLike(a, a.cols, a.rows);
  const p = a.isComplex ? 2 : 1;
  for (let j = 0; j < a.cols; j++)
    for (let i = 0; i < a.rows; i++)
      for (let k = 0; k < p; k++) out.data[p * (j + i * a.cols) + k] = (k ? -1 : 1) * a.data[p * (i + j * a.rows) + k];
  return out;
}

export function selectColumns<M extends AnyMatrix>(a: M, columns: readonly number[]): M {
  const selected = zerosLike(a, a.rows, columns.length);
  const length = (a.isComplex ? 2 : 1) * a.rows;
  for (const [k, j] of columns.entries()) selected.data.set(a.data.subarray(j * length, (j + 1) * length), k * length);
  return selected;
}

export const indices = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, k) => from + k);

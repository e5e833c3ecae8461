import { type AnyMatrix, zerosLike } from '../../../core/matrix.js';
import { type DenseOf, type MatrixLike, requireSquare, toDense } from '../../../core/operand.js';
import { native, type Operation, promiseForm, syncForm } from '../../../core/operation.js';
import { requireWorkspace } from './spectrum.js';

export interface HessenbergForm<M extends AnyMatrix = AnyMatrix> {
  /** Zero below the subdiagonal. */
  h: M;
  q: M;
}

function* reduce<A extends MatrixLike>(input: A): Operation<HessenbergForm<DenseOf<A>>> {
  const a = requireSquare(toDense(input, 'a'), 'a');
  requireWorkspace(a.rows, a.isComplex ? 4 : 2, 'the Hessenberg form');
  const form = { h: zerosLike(a, a.rows, a.rows), q: zerosLike(a, a.rows, a.rows) };
  yield* native('hessenberg', { complex: a.isComplex, a, ...form });
  return form as HessenbergForm<DenseOf<A>>;
}

/** A = Q H Qᴴ, with Q unitary and H upper Hessenberg. */
export const hessenberg = syncForm(reduce, 1);
export const hessenbergAsync = promiseForm(reduce, 1);

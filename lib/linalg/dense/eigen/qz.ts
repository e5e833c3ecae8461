import { type AnyMatrix, type ComplexMatrix, zerosLike } from '../../../core/matrix.js';
import { type DenseOf, type MatrixLike, toComplex } from '../../../core/operand.js';
import { type JobOptions, native, type Operation, promiseForm, syncForm } from '../../../core/operation.js';
import { type NativePencil, type PencilReport, pencilReport, toPencil } from './pencil.js';
import { type FactorOf, type SchurOptions, wantsComplexOutput } from './schur.js';
import { complexColumn, requireWorkspace } from './spectrum.js';

export type QzOptions = Pick<SchurOptions, 'output'>;

export interface QzForm<M extends AnyMatrix = AnyMatrix> {
  s: M;
  t: M;
  q: M;
  z: M;
  /** values = alpha / beta, with beta ≥ 0, in the order of the diagonals. */
  alpha: ComplexMatrix;
  beta: Float64Array;
  values: ComplexMatrix;
  /** Of the eigenvalues. The factors are those of a pencil within rounding of (A, B), whatever it says. */
  report: PencilReport;
}

const KEYS = ['output'];

function* triangularizePair(first: MatrixLike, second: MatrixLike, options: QzOptions = {}): Operation<QzForm> {
  const given = toPencil(first, second);
  const complex = wantsComplexOutput(options.output, given[0].isComplex);
  requireWorkspace(given[0].rows, complex ? 40 : 28, 'the generalized Schur form');
  const [a, b] = complex ? given.map(toComplex) : given;
  const [s, t, q, z] = [0, 1, 2, 3].map(() => zerosLike(a, a.rows, a.rows));
  const pencil = yield* native<NativePencil>('qz', { complex, a, b, s, t, q, z });
  return {
    s,
    t,
    q,
    z,
    alpha: complexColumn(pencil.alpha),
    beta: pencil.beta,
    values: complexColumn(pencil.values),
    report: pencilReport(pencil, pencil.singular, 'part'),
  };
}

/** A = Q S Zᴴ and B = Q T Zᴴ, with Q and Z unitary, T upper triangular, and S so too but for the 2×2 blocks of a real form. */
export const qz = syncForm(triangularizePair, 2, KEYS) as <
  A extends MatrixLike,
  B extends MatrixLike,
  const Options extends QzOptions,
>(
  a: A,
  b: B,
  options?: Options,
) => QzForm<FactorOf<DenseOf<A, B>, Options>>;
export const qzAsync = promiseForm(triangularizePair, 2, KEYS) as <
  A extends MatrixLike,
  B extends MatrixLike,
  const Options extends QzOptions & JobOptions,
>(
  a: A,
  b: B,
  options?: Options,
) => Promise<QzForm<FactorOf<DenseOf<A, B>, Options>>>;

import { type AnyMatrix, type Matrix, zerosLike } from '../core/matrix.js';
import { allocate, requireMemory } from '../core/memory.js';
import { adopt, type DenseOf, type MatrixLike, type NativeMatrix, stableDense } from '../core/operand.js';
import { native, type Operation, promiseForm, syncForm } from '../core/operation.js';
import type { NoOptions, WhenOption } from '../core/report.js';
import { readChoice } from '../core/validate.js';
import { denseFactors, type Factors, structuredFactors } from './accurate/factors.js';
import { requireSolverMemory } from './dense/packed.js';
import { smallSvd } from './dense/small.js';
import { accurateReport, normwiseReport, type SpectrumReport } from './spectrum-report.js';

const OPTION_KEYS = ['method', 'vectors'] as const;
const SUBJECT = 'the smallest singular value';

export interface SvdOptions {
  /**
   * `'divide-and-conquer'` is the fastest, with errors of 1e-16 times the largest value. `'jacobi'`
   * keeps the small values of a graded or structured matrix. `'auto'` (default) takes it for those.
   */
  method?: 'auto' | 'jacobi' | 'divide-and-conquer';
  /** True (default) gives U and V min(m, n) columns, and `'full'` makes them square. */
  vectors?: boolean | 'full';
}

/** A = U diag(s) V*, with s descending. */
export interface Svd<M = Matrix> {
  u: M;
  s: Float64Array;
  v: M;
  report: SpectrumReport;
}

export type SvdResult<A, Options> = WhenOption<Options, 'vectors', false, Omit<Svd, 'u' | 'v'>, Svd<DenseOf<A>>>;

type Vectors = 'none' | 'thin' | 'full';

export interface NativeSpectrum {
  values: Float64Array;
  u: NativeMatrix;
  v: NativeMatrix;
  sweeps: number;
}

function* byJacobi(factors: Factors, vectors: Vectors, isRounded: boolean): Operation<Svd<AnyMatrix>> {
  const {
    values: s,
    u,
    v,
    sweeps,
  } = yield* native<NativeSpectrum>('factorsSvd', {
    complex: factors.x.isComplex,
    factors,
    vectors,
    real: factors.real,
  });
  const zeroError = isRounded ? Math.max(factors.x.rows, factors.y.cols) * Number.EPSILON * (s[0] ?? 0) : 0;
  return { u: adopt(u), s, v: adopt(v), report: accurateReport('jacobi', s, factors, sweeps, SUBJECT, zeroError) };
}

/** With `'none'`, U and V are empty. */
export function* singularValues(
  matrix: MatrixLike,
  method: SvdOptions['method'],
  vectors: Vectors,
): Operation<Svd<AnyMatrix>> {
  const structured = method === 'divide-and-conquer' ? undefined : structuredFactors(matrix);
  const a = structured ? (matrix as AnyMatrix) : stableDense(matrix, 'a');
  const { rows, cols } = a;
  const small = method === 'auto' && vectors !== 'full' && !structured ? smallSvd(a, vectors === 'thin') : undefined;
  if (small)
    return { u: small.u, s: small.s, v: small.v, report: normwiseReport(small.s, rows, SUBJECT, 'small-jacobi') };
  requireSolverMemory(a);
  if (vectors === 'full') requireMemory(6 * (rows ** 2 + cols ** 2), 'a full set of singular vectors');
  if (structured) return yield* byJacobi(yield* structured, vectors, false);

  if (method !== 'jacobi') {
    const s = allocate(Float64Array, Math.min(rows, cols));
    const basis = (length: number): AnyMatrix =>
      vectors === 'none' ? zerosLike(a, 0, 0) : zerosLike(a, length, vectors === 'full' ? length : s.length);
    const [u, v] = [basis(rows), basis(cols)];
    if (
      yield* native<boolean>('normwiseSvd', {
        complex: a.isComplex,
        a,
        values: s,
        u,
        v,
        evenIfGraded: method !== 'auto',
      })
    ) {
      return { u, s, v, report: normwiseReport(s, Math.max(rows, cols), SUBJECT) };
    }
  }
  return yield* byJacobi(yield* denseFactors(a, 'qr'), vectors, true);
}

function* decompose<A extends MatrixLike, const Options extends SvdOptions = NoOptions>(
  a: A,
  options?: Options,
): Operation<SvdResult<A, Options>> {
  const method = readChoice(options?.method ?? 'auto', 'method', ['auto', 'jacobi', 'divide-and-conquer']);
  const vectors = readChoice(options?.vectors ?? true, 'vectors', [true, false, 'full']);
  const result = yield* singularValues(a, method, vectors === 'full' ? vectors : vectors ? 'thin' : 'none');
  return (vectors ? result : { s: result.s, report: result.report }) as SvdResult<A, Options>;
}

/**
 * The singular value decomposition.
 * @example svd([[3, 0], [4, 5]]).s; // [6.708…, 2.236…]
 */
export const svd = syncForm(decompose, 1, OPTION_KEYS);
export const svdAsync = promiseForm(decompose, 1, OPTION_KEYS);

import { EigenforgeError } from '../core/error.js';
import { type AnyMatrix, type Matrix, shapeOf, toVector, type Vector, zerosLike } from '../core/matrix.js';
import { allocate } from '../core/memory.js';
import {
  adopt,
  type DenseOf,
  type MatrixLike,
  requireSquare,
  stableDense,
  toDense,
  unifyScalars,
} from '../core/operand.js';
import { native, type Operation, promiseForm, syncForm } from '../core/operation.js';
import type { NoOptions, WhenOption } from '../core/report.js';
import { invalidArgument, readChoice, readFlag } from '../core/validate.js';
import { type Factors, structuredFactors } from './accurate/factors.js';
import { requireSolverMemory } from './dense/packed.js';
import { smallEigh } from './dense/small.js';
import { accurateReport, normwiseReport, type SpectrumReport, spectrumReport } from './spectrum-report.js';
import type { NativeSpectrum } from './svd.js';

const OPTION_KEYS = ['method', 'vectors', 'b', 'scaling'] as const;
const METHODS = ['auto', 'jacobi', 'implicit-jacobi', 'divide-and-conquer'] as const;
const SUBJECT = 'the eigenvalue nearest zero';

export interface EighOptions {
  /**
   * As for `svd`. `'jacobi'` is one-sided on a Cholesky factor where there is one, and otherwise
   * `'implicit-jacobi'`, which works on the factors of Bunch–Parlett.
   */
  method?: (typeof METHODS)[number];
  /** Default true. */
  vectors?: boolean;
  /** Solve A x = λ B x for this positive definite B. The vectors then have V* B V = I. */
  b?: MatrixLike;
  /** The diagonal of S in A = S B S, if it is known. The report then has `tau`. */
  scaling?: Vector;
}

export interface EighReport extends SpectrumReport {
  /** How far the pivoting departs from the order of `scaling`. Errors are about u · tau · κ(B). */
  tau?: number;
}

/** A V = V diag(values), with values ascending. */
export interface Eigh<M = Matrix> {
  values: Float64Array;
  vectors: M;
  report: EighReport;
}

export type EighResult<A, Options> = WhenOption<
  Options,
  'vectors',
  false,
  Omit<Eigh, 'vectors'>,
  Eigh<Options extends { b: infer B } ? DenseOf<A, B> : DenseOf<A>>
>;

interface Request {
  method: (typeof METHODS)[number];
  vectors: boolean;
  scaling?: Float64Array;
}

interface JacobiOutcome {
  spectrum: NativeSpectrum;
  errors: Float64Array;
  rank: number;
  xCondition: number;
  /** The pivot order, with the second index of each 2×2 pivot complemented. */
  order: number[];
}

/** The largest rise of the scales along the pivot order, or their largest ratio within a 2×2 pivot. */
function disorder(scaling: Float64Array, order: number[]): number {
  const scales = order.map((index) => Math.abs(scaling[index < 0 ? ~index : index]));
  let [tau, least] = [1, Infinity];
  for (const [k, scale] of scales.entries()) {
    tau = Math.max(tau, scale / least, order[k] < 0 ? scales[k - 1] / scale : 1);
    least = Math.min(least, scale);
  }
  return tau;
}

function* byJacobi(a: AnyMatrix, { method, scaling }: Request): Operation<Eigh<AnyMatrix>> {
  const attempt = (definite: boolean): Operation<JacobiOutcome | undefined> =>
    native('jacobiEigh', { complex: a.isComplex, a, definite });
  const oneSided = method === 'implicit-jacobi' ? undefined : yield* attempt(true);
  const { spectrum, errors, rank, xCondition, order } = oneSided ?? ((yield* attempt(false)) as JacobiOutcome);
  const { values, sweeps } = spectrum;
  const name = oneSided ? 'pivoted-cholesky+jacobi' : 'bunch-parlett+implicit-jacobi';
  const clear = values.filter((value, k) => Math.abs(value) > errors[k]).length;
  const report: EighReport = {
    ...spectrumReport(name, values, errors, Math.min(rank, clear), SUBJECT),
    sweeps,
    factorConditions: { x: xCondition, y: xCondition },
    ...(scaling && { tau: disorder(scaling, order) }),
  };
  return { values, vectors: adopt(spectrum.u), report };
}

function* ofFactors(factors: Factors, vectors: boolean): Operation<Eigh<AnyMatrix>> {
  const { values, u, sweeps } = yield* native<NativeSpectrum>('factorsEigh', {
    complex: factors.x.isComplex,
    factors,
    vectors,
  });
  return { values, vectors: adopt(u), report: accurateReport('implicit-jacobi', values, factors, sweeps, SUBJECT) };
}

function ofSmall(a: unknown, withVectors: boolean): Eigh | undefined {
  const small = smallEigh(a, withVectors);
  return (
    small && {
      values: small.values,
      vectors: small.vectors,
      report: normwiseReport(small.values, small.values.length, SUBJECT, 'small-qr-iteration'),
    }
  );
}

function* ofDense(a: AnyMatrix, request: Request): Operation<Eigh<AnyMatrix>> {
  const { method, scaling } = request;
  const small = method === 'auto' && !scaling ? ofSmall(a, request.vectors) : undefined;
  if (small) return small;
  requireSolverMemory(a);
  if (method === 'divide-and-conquer' || (method === 'auto' && !scaling)) {
    const values = allocate(Float64Array, a.rows);
    const vectors = request.vectors ? zerosLike(a, a.rows, a.rows) : zerosLike(a, 0, 0);
    if (
      yield* native<boolean>('normwiseEigh', {
        complex: a.isComplex,
        a,
        values,
        vectors,
        evenIfGraded: method !== 'auto',
      })
    ) {
      return { values, vectors, report: normwiseReport(values, a.rows, SUBJECT) };
    }
  }
  return yield* byJacobi(a, request);
}

function* ofPencil(first: AnyMatrix, second: AnyMatrix, request: Request): Operation<Eigh<AnyMatrix>> {
  const [a, b] = unifyScalars(first, second);
  if (b.rows !== a.rows || b.cols !== a.cols)
    throw new EigenforgeError('DIMENSION_MISMATCH', `b must be ${shapeOf(a)} like a, but is ${shapeOf(b)}`);
  requireSolverMemory(a);
  const [c, l] = [zerosLike(a, a.rows, a.rows), zerosLike(a, a.rows, a.rows)];
  const condition = yield* native<number>('reducePencil', { complex: a.isComplex, a, b, c, l });
  const { values, vectors, report } = yield* ofDense(c, request);
  if (request.vectors) yield* native('restorePencilVectors', { complex: a.isComplex, l, vectors });
  const reduction = 4 * Number.EPSILON * condition * Math.max(Math.abs(values[0]), Math.abs(values[a.rows - 1]));
  const errors = report.valueErrors.map((error) => error + reduction);
  return {
    values,
    vectors,
    report: { ...report, ...spectrumReport(`cholesky+${report.method}`, values, errors, report.rank, SUBJECT) },
  };
}

function readScaling(value: unknown, order: number): Float64Array | undefined {
  if (value === undefined) return undefined;
  const scaling = toVector(value, 'scaling').slice();
  if (scaling.length === order && scaling.every((scale) => Number.isFinite(scale) && scale !== 0)) return scaling;
  throw invalidArgument('scaling', `${order} finite numbers other than 0`, value);
}

function* decompose<A extends MatrixLike, const Options extends EighOptions = NoOptions>(
  matrix: A,
  options?: Options,
): Operation<EighResult<A, Options>> {
  const method = readChoice(options?.method ?? 'auto', 'method', METHODS);
  const vectors = readFlag(options?.vectors, 'vectors', true);
  const structured =
    method === 'divide-and-conquer' || options?.b !== undefined || options?.scaling !== undefined
      ? undefined
      : structuredFactors(matrix, { hermitian: true });
  let result: Eigh<AnyMatrix>;
  if (structured) {
    result = yield* ofFactors(yield* structured, vectors);
  } else {
    const a = requireSquare(stableDense(matrix, 'a'), 'a');
    const request = { method, vectors, scaling: readScaling(options?.scaling, a.rows) };
    result = yield* options?.b === undefined ? ofDense(a, request) : ofPencil(a, toDense(options.b, 'b'), request);
  }
  return (vectors ? result : { values: result.values, report: result.report }) as EighResult<A, Options>;
}

const general = syncForm(decompose, 1, OPTION_KEYS);

/**
 * The eigenvalues and eigenvectors of a symmetric or Hermitian matrix.
 * @example eigh([[2, 1], [1, 2]]).values; // [1, 3]
 */
export function eigh<A extends MatrixLike, const Options extends EighOptions = NoOptions>(
  a: A,
  options?: Options,
): EighResult<A, Options> {
  // At 4×4, even starting an operation would be a fifth of the time.
  return ((options === undefined && ofSmall(a, true)) || general(a, options)) as EighResult<A, Options>;
}
export const eighAsync = promiseForm(decompose, 1, OPTION_KEYS);

import { EigenforgeError } from '../../core/error.js';
import { type AnyMatrix, cloneMatrix, type Matrix, shapeOf, type Vector } from '../../core/matrix.js';
import { type DenseOf, type MatrixLike, requireSquare, toDense, unifyScalars } from '../../core/operand.js';
import { type Operation, promiseForm, runSync, syncForm } from '../../core/operation.js';
import { type Report, reportOf } from '../../core/report.js';
import { invalidArgument, readChoice, readTolerance } from '../../core/validate.js';
import { real } from '../dense/basics/complex-parts.js';
import { adjoint } from '../dense/basics/reshape.js';
import { multiply } from '../dense/matmul.js';
import { shifted } from '../dense/scaled-number.js';
import {
  assess,
  DecomposableMatrix,
  type Decomposition,
  type DenseMethod,
  denseFactors,
  type FactorConditions,
  type Factors,
  readParameters,
  scaleRows,
  structuredFactors,
  truncate,
} from './factors.js';

/**
 * A = X diag(d) Y with X and Y well conditioned, so that d holds all the ill-conditioning. Pass it to
 * `svd`, `eigh`, `solve`, `lstsq`, `pinv`, `nullSpace`, `logDet` or `cond` in place of A.
 */
export class FactoredMatrix<M extends AnyMatrix = Matrix> extends DecomposableMatrix<M> {
  readonly rows: number;
  readonly cols: number;
  readonly isComplex: boolean;
  /** The factors of a real Vandermonde matrix are complex. */
  readonly x: AnyMatrix;
  readonly d: Float64Array;
  readonly y: AnyMatrix;
  readonly rank: number;
  /** `errorEstimate` is that of each singular value that follows from the factors. */
  readonly report: Report & { factorConditions: FactorConditions };
  readonly #factors: Factors;

  /** @internal */
  constructor(factors: Factors) {
    super();
    this.#factors = factors;
    this.rows = factors.x.rows;
    this.cols = factors.y.cols;
    this.isComplex = !factors.real;
    this.x = cloneMatrix(factors.x);
    this.d = pivotsOf(factors);
    this.y = cloneMatrix(factors.y);
    this.rank = this.d.length;
    const factorConditions = { x: factors.xCondition, y: factors.yCondition };
    this.report = {
      ...reportOf(factors.method, factors.relativeError, 'the smallest pivots', 'part'),
      factorConditions,
    };
  }

  toDense(): M {
    const { x, y } = this.#factors;
    const product: AnyMatrix = runSync(multiply(x, runSync(scaleRows(y, pivotsOf(this.#factors)))));
    return (this.isComplex ? product : real(product)) as M;
  }

  /** @internal */
  decompose({ hermitian, rowFactors }: Decomposition): Operation<Factors> | undefined {
    if (rowFactors)
      throw new EigenforgeError(
        'INVALID_ARGUMENT',
        'weights would undo the factors of a; weight the matrix before it is factored',
      );
    return hermitian && !this.#factors.hermitian ? undefined : already(this.#factors);
  }
}

function* already(factors: Factors): Operation<Factors> {
  yield* [];
  return factors;
}

function pivotsOf({ mantissas, exponents }: Factors): Float64Array {
  return mantissas.map((mantissa, k) => shifted(mantissa, exponents[k]));
}

/**
 * The matrix X diag(d) Y, or without `y` the symmetric or Hermitian X diag(d) X*, kept as those
 * factors. X and Y must have full rank, and results lose as many digits as their condition numbers.
 */
export function factored<X extends MatrixLike, Y extends MatrixLike = X>(
  x: X,
  d: Vector,
  y?: Y,
): FactoredMatrix<DenseOf<X, Y>> {
  const given = toDense(x, 'x');
  const [left, right] = unifyScalars(given, y === undefined ? adjoint(given) : toDense(y, 'y'));
  const pivots = readParameters(d, 'd', left.cols);
  if (pivots.isComplex) throw invalidArgument('d', 'real; move its phases into y', d);
  if (right.rows !== left.cols || left.cols > Math.min(left.rows, right.cols)) {
    throw new EigenforgeError(
      'DIMENSION_MISMATCH',
      `x is ${shapeOf(left)} and y is ${shapeOf(right)}, but they must be m×r and r×n with r at most m and n`,
    );
  }
  const facts = { method: 'given-factors', real: !left.isComplex, hermitian: y === undefined, amplification: 1 };
  const factors = runSync(
    assess({ x: left, y: right, mantissas: pivots.data, exponents: new Float64Array(left.cols), ...facts }),
  );
  if (!(factors.relativeError < 1)) {
    throw new EigenforgeError(
      'INVALID_ARGUMENT',
      `x and y must have full rank, but their condition numbers are about ${factors.xCondition.toPrecision(2)} and ${factors.yCondition.toPrecision(2)}; move their scales into d`,
    );
  }
  return new FactoredMatrix(factors);
}

export interface RankRevealingOptions {
  /**
   * The elimination, always with complete pivoting. `'qr'` (default) decides the rank after
   * equilibration; `'lu'` and `'ldl'` stop only at a remainder of exact zeros. `'ldl'` and `'cholesky'`
   * give Y = X*. A Cauchy or Vandermonde matrix takes its own elimination.
   */
  method?: DenseMethod;
  /** Drops the terms whose |d| is at most this times the largest. */
  tolerance?: number;
}

const OPTION_KEYS = ['method', 'tolerance'] as const;

function* reveal<A extends MatrixLike>(a: A, options?: RankRevealingOptions): Operation<FactoredMatrix<DenseOf<A>>> {
  const method = readChoice(options?.method ?? 'qr', 'method', ['qr', 'lu', 'cholesky', 'ldl']);
  const tolerance = readTolerance(options?.tolerance);
  const hermitian = method === 'cholesky' || method === 'ldl';
  const ofDense = (dense: AnyMatrix): Operation<Factors> =>
    denseFactors(hermitian ? requireSquare(dense, 'a') : dense, method);
  const factors = yield* structuredFactors(a, { hermitian }) ?? ofDense(toDense(a, 'a'));
  if (method === 'cholesky' && factors.mantissas.some((pivot) => pivot < 0)) {
    throw new EigenforgeError('NOT_POSITIVE_DEFINITE', "a has a negative eigenvalue; use method: 'ldl'");
  }
  return new FactoredMatrix(tolerance === undefined ? factors : yield* truncate(factors, tolerance));
}

/** The rank-revealing decomposition that the accurate methods start from, to inspect or to reuse. */
export const rankRevealing = syncForm(reveal, 1, OPTION_KEYS);
export const rankRevealingAsync = promiseForm(reveal, 1, OPTION_KEYS);

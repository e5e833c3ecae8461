import { EigenforgeError } from '../core/error.js';
import { type AnyMatrix, Matrix, type Vector } from '../core/matrix.js';
import { requireMemory } from '../core/memory.js';
import {
  adopt,
  type DenseOf,
  type MatrixLike,
  type NativeMatrix,
  type SolutionOf,
  StructuredMatrix,
  shapedLike,
  toRightHandSides,
  type VectorLike,
} from '../core/operand.js';
import { native, type Operation, promiseForm, syncForm } from '../core/operation.js';
import type { NoOptions, WhenOption } from '../core/report.js';
import { invalidArgument, readChoice, readFlag, readInteger, readTolerance } from '../core/validate.js';
import { readParameters, scaleRows } from './accurate/factors.js';
import { vandermonde } from './accurate/vandermonde.js';
import { gather } from './dense/basics/slice.js';
import {
  allowForRounding,
  type NativeSolveReport,
  readRefine,
  type Solution,
  type SolveOptions,
  type SolveReport,
  solveReportOf,
} from './dense/solution.js';
import { invertProblem, type Operand, type Problem, problemOf, solveProblem, toOperand } from './problem.js';

export interface FitOptions {
  /** Minimize Σ wᵢ |rᵢ|². For errors σᵢ, wᵢ = 1/σᵢ². */
  weights?: Vector;
  /**
   * Also return the covariance of the solution, s² (A* W A)⁺ with s² estimated from the residual.
   * `'unscaled'` takes s = 1, for weights that are the true inverse variances.
   */
  covariance?: boolean | 'unscaled';
}

export interface LstsqOptions extends FitOptions, SolveOptions {
  /** Require x ≥ 0. For one real right-hand side. */
  nonnegative?: boolean;
  /** Treat singular values up to this times the largest as zero. */
  tolerance?: number;
}

type WithCovariance<Result, M, Options> = WhenOption<
  Options,
  'covariance',
  true | 'unscaled',
  Result & { covariance: M },
  Result
>;

const FIT_KEYS = ['weights', 'covariance'] as const;
const LSTSQ_KEYS = [...FIT_KEYS, 'nonnegative', 'tolerance', 'refine'] as const;

function readRootWeights(weights: unknown, rows: number): Float64Array | undefined {
  if (weights === undefined) return undefined;
  const { data, isComplex } = readParameters(weights, 'weights', rows);
  if (isComplex || data.some((weight) => weight < 0))
    throw invalidArgument('weights', 'real and not negative', weights);
  return data.map(Math.sqrt);
}

/** The active set decides which unknowns are zero; ordinary least squares gives the others. */
function* fitNonnegative(
  a: AnyMatrix,
  b: AnyMatrix,
  refine?: boolean,
): Operation<{ x: AnyMatrix; figures: NativeSolveReport }> {
  let support = yield* native<number[]>('nonnegativeSupport', { a, b });
  for (;;) {
    const { x: free, figures } = yield* solveProblem({ dense: yield* gather(a, { cols: support }) }, b, false, refine);
    // An unknown that was positive by rounding alone may now show its true sign.
    const positive = support.filter((_, k) => free.data[k] > 0);
    if (positive.length === support.length) {
      const x = new Matrix(a.cols, 1);
      for (const [k, j] of support.entries()) x.data[j] = free.data[k];
      return { x, figures: { ...figures, method: `active-set+${figures.method}` } };
    }
    support = positive;
  }
}

function* covarianceOf(problem: Problem, deviation: number): Operation<AnyMatrix> {
  const { inverse } = yield* invertProblem(problem, false);
  requireMemory(6 * inverse.rows ** 2, 'the covariance matrix');
  return adopt(
    yield* native<NativeMatrix>('outerProduct', { complex: inverse.isComplex, a: inverse, rootOfFactor: deviation }),
  );
}

function* fitColumns(
  a: Operand,
  given: unknown,
  name: string,
  options?: LstsqOptions,
): Operation<Solution<unknown> & { covariance?: AnyMatrix }> {
  const rowFactors = readRootWeights(options?.weights, a.rows);
  const covariance = readChoice(options?.covariance ?? false, 'covariance', [true, false, 'unscaled']);
  const nonnegative = readFlag(options?.nonnegative, 'nonnegative');
  const [tolerance, refine] = [readTolerance(options?.tolerance), readRefine(options)];
  const unweighted = toRightHandSides(given, name, a);
  const refuse = (reason: string): EigenforgeError => new EigenforgeError('INVALID_ARGUMENT', reason);
  if ((nonnegative || covariance === true) && unweighted.cols !== 1)
    throw refuse(`${nonnegative ? 'nonnegative' : 'covariance'} needs ${name} to be one vector`);
  if (nonnegative && (a.isComplex || unweighted.isComplex || covariance || tolerance !== undefined)) {
    throw refuse('nonnegative needs a real problem, without covariance or tolerance');
  }

  const b = yield* scaleRows(unweighted, rowFactors);
  const problem = yield* problemOf(nonnegative && a instanceof StructuredMatrix ? a.toDense() : a, {
    rowFactors,
    tolerance,
  });
  const { x, figures } = yield* nonnegative && 'dense' in problem
    ? fitNonnegative(problem.dense, b, refine)
    : solveProblem(problem, b, false, refine);
  const solution = {
    x: shapedLike(given, x),
    report: solveReportOf(
      a instanceof StructuredMatrix && 'dense' in problem ? allowForRounding(figures) : figures,
      'the solution',
      nonnegative ? 0 : Math.min(a.rows, a.cols),
    ),
  };
  if (!covariance) return solution;

  const freedom = (rowFactors?.filter(Boolean).length ?? a.rows) - figures.rank;
  if (covariance === true && freedom <= 0)
    throw refuse(
      "a covariance needs more equations than the rank, to estimate the noise; or use { covariance: 'unscaled' }",
    );
  return {
    ...solution,
    covariance: yield* covarianceOf(problem, covariance === true ? figures.residualNorm / Math.sqrt(freedom) : 1),
  };
}

function* leastSquares<
  A extends MatrixLike,
  B extends VectorLike | MatrixLike,
  const Options extends LstsqOptions = NoOptions,
>(a: A, b: B, options?: Options): Operation<WithCovariance<Solution<SolutionOf<A, B>>, DenseOf<A>, Options>> {
  return (yield* fitColumns(toOperand(a), b, 'b', options)) as never;
}

export interface PolynomialFit<Coefficients = Float64Array> {
  /** In ascending powers: c[0] + c[1] x + … */
  coefficients: Coefficients;
  report: SolveReport;
}

function* fitPolynomial<
  X extends VectorLike,
  Y extends VectorLike | MatrixLike,
  const Options extends FitOptions = NoOptions,
>(
  x: X,
  y: Y,
  degree: number,
  options?: Options,
): Operation<WithCovariance<PolynomialFit<SolutionOf<X, Y>>, DenseOf<X>, Options>> {
  const { x: coefficients, ...rest } = yield* fitColumns(
    vandermonde(x, readInteger(degree, 'degree', 0, 20_000) + 1),
    y,
    'y',
    options,
  );
  return { coefficients, ...rest } as never;
}

/**
 * The shortest x that minimizes ‖A x − b‖₂, for any shape and rank.
 * @example lstsq([[1, 0], [1, 1], [1, 2]], [0, 2, 1]).x; // [0.5, 0.5]
 */
export const lstsq = syncForm(leastSquares, 2, LSTSQ_KEYS);
export const lstsqAsync = promiseForm(leastSquares, 2, LSTSQ_KEYS);

/** The least-squares polynomial through the points (x, y), accurate at any degree. */
export const polyfit = syncForm(fitPolynomial, 3, FIT_KEYS);
export const polyfitAsync = promiseForm(fitPolynomial, 3, FIT_KEYS);

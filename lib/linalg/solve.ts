import {
  type DenseOf,
  type MatrixLike,
  requireSquare,
  type SolutionOf,
  shapedLike,
  toRightHandSides,
  type VectorLike,
} from '../core/operand.js';
import { type Operation, promiseForm, syncForm } from '../core/operation.js';
import type { NoOptions } from '../core/report.js';
import { type Reported, type ReportOption, reported } from '../core/report.js';
import { readTolerance } from '../core/validate.js';
import { smallSolve } from './dense/small.js';
import { readRefine, type Solution, type SolveOptions, type SolveReport, solveReportOf } from './dense/solution.js';
import { invertProblem, problemOf, solveProblem, toOperand } from './problem.js';

export interface RankOptions extends ReportOption {
  /**
   * Treat singular values up to this times the largest as zero. By default the rank is decided after
   * rows and columns are scaled to equal size, and is exact for a structured matrix.
   */
  tolerance?: number;
}

export const RANK_KEYS = ['tolerance', 'report'] as const;

export type InverseReport = Omit<SolveReport, 'residualNorm' | 'refinementSteps'>;

function* solveSquare<A extends MatrixLike, B extends VectorLike | MatrixLike>(
  matrix: A,
  b: B,
  options?: SolveOptions,
): Operation<Solution<SolutionOf<A, B>>> {
  const refine = readRefine(options);
  const a = requireSquare(toOperand(matrix), 'a', 'use lstsq');
  const rightHandSides = toRightHandSides(b, 'b', a);
  const { x, figures } =
    (refine ? undefined : smallSolve(a, rightHandSides)) ??
    (yield* solveProblem(yield* problemOf(a), rightHandSides, true, refine));
  return { x: shapedLike(b, x), report: solveReportOf(figures, 'x', a.rows) };
}

function* invertAny<Result>(matrix: MatrixLike, square: boolean, options?: RankOptions): Operation<Result> {
  const a = square ? requireSquare(toOperand(matrix), 'a', 'use pinv') : toOperand(matrix);
  const { inverse, figures } = yield* invertProblem(
    yield* problemOf(a, { tolerance: readTolerance(options?.tolerance) }),
    square,
  );
  const {
    residualNorm: _none,
    refinementSteps: _never,
    ...report
  } = solveReportOf(figures, 'the inverse', Math.min(a.rows, a.cols));
  return reported(inverse, report, options);
}

function invert<A extends MatrixLike, const Options extends ReportOption = NoOptions>(
  a: A,
  options?: Options,
): Operation<Reported<DenseOf<A>, Options, InverseReport>> {
  return invertAny(a, true, options);
}

function pseudoinvert<A extends MatrixLike, const Options extends RankOptions = NoOptions>(
  a: A,
  options?: Options,
): Operation<Reported<DenseOf<A>, Options, InverseReport>> {
  return invertAny(a, false, options);
}

/**
 * Solves A x = b for a square A; `b` is a vector, or a matrix of them. A singular A is an error.
 * @example solve([[2, 1], [1, 3]], [3, 4]).x; // [1, 1]
 */
export const solve = syncForm(solveSquare, 2, ['refine']);
export const solveAsync = promiseForm(solveSquare, 2, ['refine']);

/** The inverse. A singular matrix is an error. */
export const inv = syncForm(invert, 1, ['report']);
export const invAsync = promiseForm(invert, 1, ['report']);

/** The Moore–Penrose pseudoinverse, for any shape and rank. */
export const pinv = syncForm(pseudoinvert, 1, RANK_KEYS);
export const pinvAsync = promiseForm(pseudoinvert, 1, RANK_KEYS);

// Rank, null space, column space and condition number.
import type { AnyMatrix } from '../core/matrix.js';
import { requireMemory } from '../core/memory.js';
import { adopt, type DenseOf, type MatrixLike, type NativeMatrix } from '../core/operand.js';
import { native, type Operation, promiseForm, syncForm } from '../core/operation.js';
import type { NoOptions } from '../core/report.js';
import { type Report, type Reported, type ReportOption, reported, reportOf } from '../core/report.js';
import { readTolerance } from '../core/validate.js';
import { denseFactors } from './accurate/factors.js';
import { gather } from './dense/basics/slice.js';
import { requireSolverMemory } from './dense/packed.js';
import { NOISE_WARNING } from './dense/solution.js';
import { problemOf, toOperand } from './problem.js';
import { RANK_KEYS, type RankOptions } from './solve.js';
import { singularValues } from './svd.js';

/** `errorEstimate` is that of the smallest singular value that was kept. Near 1, the rank is in doubt. */
export interface RankReport extends Report {
  rank: number;
}

function rankReport(method: string, errorEstimate: number, rank: number): RankReport {
  return { ...reportOf(method, errorEstimate, 'the smallest direction that was kept', 'part'), rank };
}

function* rankOf<const Options extends RankOptions = NoOptions>(
  matrix: MatrixLike,
  options?: Options,
): Operation<Reported<number, Options, RankReport>> {
  const problem = yield* problemOf(toOperand(matrix), { tolerance: readTolerance(options?.tolerance) });
  if ('factors' in problem) {
    const { method, relativeError, mantissas } = problem.factors;
    return reported(mantissas.length, rankReport(method, relativeError, mantissas.length), options);
  }
  const a = problem.dense;
  requireSolverMemory(a);
  const { rank, condition, hasNoise } = yield* native<{ rank: number; condition: number; hasNoise: boolean }>('rank', {
    complex: a.isComplex,
    a,
  });
  const report = rankReport('equilibration', Number.EPSILON * condition, rank);
  if (hasNoise) report.warnings.push(NOISE_WARNING);
  return reported(rank, report, options);
}

function* basisOf<Result>(matrix: MatrixLike, nullSpace: boolean, options?: RankOptions): Operation<Result> {
  const a = toOperand(matrix);
  if (nullSpace) requireMemory(6 * a.cols * Math.max(0, a.cols - a.rows), 'a basis of this null space');
  const problem = yield* problemOf(a, { tolerance: readTolerance(options?.tolerance) });
  const factors = 'factors' in problem ? problem.factors : yield* denseFactors(problem.dense, 'qr');
  const rank = factors.mantissas.length;
  let basis: AnyMatrix;
  if (factors.real && factors.x.isComplex) {
    // The singular vectors are the way from complex factors back to real vectors.
    const { u, v } = yield* singularValues(a as MatrixLike, 'auto', nullSpace && a.rows < a.cols ? 'full' : 'thin');
    basis = yield* nullSpace ? gather(v, { cols: { start: rank } }) : gather(u, { cols: { stop: rank } });
  } else {
    basis = adopt(
      yield* native<NativeMatrix>('basis', {
        complex: factors.x.isComplex,
        a: nullSpace ? factors.y : factors.x,
        nullSpace,
      }),
    );
  }
  return reported(basis, rankReport(factors.method, factors.relativeError, rank), options);
}

function nullSpaceOf<A extends MatrixLike, const Options extends RankOptions = NoOptions>(
  a: A,
  options?: Options,
): Operation<Reported<DenseOf<A>, Options, RankReport>> {
  return basisOf(a, true, options);
}

function columnSpaceOf<A extends MatrixLike, const Options extends RankOptions = NoOptions>(
  a: A,
  options?: Options,
): Operation<Reported<DenseOf<A>, Options, RankReport>> {
  return basisOf(a, false, options);
}

function* conditionOf<const Options extends ReportOption = NoOptions>(
  a: MatrixLike,
  options?: Options,
): Operation<Reported<number, Options, RankReport>> {
  const { s, report } = yield* singularValues(a, 'auto', 'none');
  const worth = { ...reportOf(report.method, report.errorEstimate, 'the condition number', 'part'), rank: report.rank };
  return reported(report.rank < s.length ? Infinity : report.condition, worth, options);
}

/**
 * The numerical rank.
 * @example rank([[1, 2], [2, 4]]); // 1
 * @example rank([[1, 0], [0, 1e-200]]); // 2
 */
export const rank = syncForm(rankOf, 1, RANK_KEYS);
export const rankAsync = promiseForm(rankOf, 1, RANK_KEYS);

/** Orthonormal columns that span the solutions of A x = 0. */
export const nullSpace = syncForm(nullSpaceOf, 1, RANK_KEYS);
export const nullSpaceAsync = promiseForm(nullSpaceOf, 1, RANK_KEYS);

/** Orthonormal columns that span those of A. */
export const columnSpace = syncForm(columnSpaceOf, 1, RANK_KEYS);
export const columnSpaceAsync = promiseForm(columnSpaceOf, 1, RANK_KEYS);

/** The condition number in the 2-norm: Infinity for a matrix that is singular to working precision. */
export const cond = syncForm(conditionOf, 1, ['report']);
export const condAsync = promiseForm(conditionOf, 1, ['report']);

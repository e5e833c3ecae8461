// The one choice that solve, lstsq, inv, pinv and the subspaces share: work from accurate factors, or
// hand the dense matrix to the addon, which examines it and chooses further.
import { EigenforgeError } from '../core/error.js';
import { type AnyMatrix, zerosLike } from '../core/matrix.js';
import { type MatrixLike, StructuredMatrix, stableDense, unifyScalars } from '../core/operand.js';
import { native, type Operation } from '../core/operation.js';
import {
  assess,
  type Factors,
  invertFactors,
  scaleRows,
  solveWithFactors,
  structuredFactors,
} from './accurate/factors.js';
import { flipped } from './dense/basics/reshape.js';
import { requireSolverMemory } from './dense/packed.js';
import type { NativeSolveReport } from './dense/solution.js';
import { singularValues } from './svd.js';

export type Operand = AnyMatrix | StructuredMatrix<AnyMatrix>;
export type Problem = { factors: Factors } | { dense: AnyMatrix };

export function toOperand(a: MatrixLike): Operand {
  return a instanceof StructuredMatrix ? a : stableDense(a, 'a');
}

/** A with its singular values up to `tolerance` times the largest set to zero. */
function* truncatedSvd(a: Operand, tolerance: number): Operation<Factors> {
  const { u, s, v, report } = yield* singularValues(a as MatrixLike, 'auto', 'thin');
  const mantissas = s.map((value) => (value > tolerance * s[0] ? value : 0));
  // What is kept turns towards what is dropped, by its error over the gap between them.
  const dropped = s[mantissas.indexOf(0)] ?? 0;
  const amplification = mantissas.reduce(
    (worst, value, k) =>
      value > 0 ? Math.max(worst, report.valueErrors[k] / (value - dropped) / Number.EPSILON) : worst,
    1,
  );
  const facts = { method: 'truncated-svd', real: !u.isComplex, hermitian: false, amplification };
  return yield* assess({
    x: u,
    y: yield* flipped(v, true),
    mantissas,
    exponents: new Float64Array(s.length),
    ...facts,
  });
}

/** The problem of diag(rowFactors) A. */
export function* problemOf(
  a: Operand,
  { rowFactors, tolerance }: { rowFactors?: Float64Array; tolerance?: number } = {},
): Operation<Problem> {
  if (tolerance !== undefined && rowFactors === undefined) return { factors: yield* truncatedSvd(a, tolerance) };
  const structured = tolerance === undefined ? structuredFactors(a, { rowFactors }) : undefined;
  if (structured) return { factors: yield* structured };
  const dense = yield* scaleRows(a instanceof StructuredMatrix ? a.toDense() : a, rowFactors);
  return tolerance === undefined ? { dense } : { factors: yield* truncatedSvd(dense, tolerance) };
}

function requireFullRank({ x, mantissas }: Factors): void {
  if (mantissas.length === x.rows) return;
  throw new EigenforgeError(
    'SINGULAR',
    `a is singular (its rank is ${mantissas.length} of ${x.rows}); use lstsq or pinv for the minimum-norm answer`,
  );
}

/** With `square`, a singular matrix is an error. */
export function* solveProblem(
  problem: Problem,
  given: AnyMatrix,
  square: boolean,
  refine?: boolean,
): Operation<{ x: AnyMatrix; figures: NativeSolveReport }> {
  if ('factors' in problem) {
    if (square) requireFullRank(problem.factors);
    return yield* solveWithFactors(problem.factors, given);
  }
  const [a, b] = unifyScalars(problem.dense, given);
  requireSolverMemory(a, b.cols);
  const x = zerosLike(a, a.cols, b.cols);
  return { x, figures: yield* native<NativeSolveReport>('solve', { complex: a.isComplex, a, b, x, refine, square }) };
}

export function* invertProblem(
  problem: Problem,
  square: boolean,
): Operation<{ inverse: AnyMatrix; figures: NativeSolveReport }> {
  if ('factors' in problem) {
    if (square) requireFullRank(problem.factors);
    return yield* invertFactors(problem.factors);
  }
  const a = problem.dense;
  requireSolverMemory(a);
  const inverse = zerosLike(a, a.cols, a.rows);
  return { inverse, figures: yield* native<NativeSolveReport>('invert', { complex: a.isComplex, a, inverse, square }) };
}

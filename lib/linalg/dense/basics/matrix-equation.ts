// Σ M_k X N_k = B as the linear system (Σ N_kᵀ ⊗ M_k) vec X = vec B.
import { EigenforgeError } from '../../../core/error.js';
import { type AnyMatrix, type ComplexMatrix, type Matrix, shapeOf, zerosLike } from '../../../core/matrix.js';
import { type DenseOf, type MatrixLike, stableDense, toComplex, toDense } from '../../../core/operand.js';
import { native, type Operation, promiseForm, syncForm } from '../../../core/operation.js';
import { invalidArgument } from '../../../core/validate.js';
import { solveProblem } from '../../problem.js';
import { type Solution, solveReportOf } from '../solution.js';
import { withShape } from './shapes.js';

/** [M, N], for the term M X N. */
type Term = readonly [MatrixLike, MatrixLike];

type Unknown<Terms extends readonly Term[], B> = [DenseOf<Terms[number][number], B>] extends [Matrix]
  ? Matrix
  : ComplexMatrix;

/** The work grows as the cube of this. */
const MOST_UNKNOWNS = 4096;

function readTerms(terms: unknown, b: AnyMatrix): AnyMatrix[][] {
  if (!Array.isArray(terms) || terms.length === 0)
    throw invalidArgument('terms', 'an array of one or more pairs [M, N]', terms);
  return Array.from(terms, (term, k) => {
    if (!Array.isArray(term) || term.length !== 2) throw invalidArgument(`terms[${k}]`, 'a pair [M, N]', term);
    return [b.rows, b.cols].map((side, place) => {
      const name = `terms[${k}][${place}]`;
      const factor = toDense(term[place], name);
      if (factor.rows === side && factor.cols === side) return factor;
      throw new EigenforgeError(
        'DIMENSION_MISMATCH',
        `${name} must be ${side}×${side} for a ${shapeOf(b)} b, but is ${shapeOf(factor)}`,
      );
    });
  });
}

function* solutionOf<const Terms extends readonly Term[], B extends MatrixLike>(
  given: Terms,
  rightHandSide: B,
): Operation<Solution<Unknown<Terms, B>>> {
  const b = stableDense(rightHandSide, 'b');
  const unknowns = b.rows * b.cols;
  if (unknowns > MOST_UNKNOWNS) {
    throw new EigenforgeError(
      'TOO_LARGE',
      `b is ${shapeOf(b)}, which makes ${unknowns} unknowns, but the limit is ${MOST_UNKNOWNS}; use a smaller problem`,
    );
  }
  const pairs = readTerms(given, b);
  const complex = pairs.flat().some(({ isComplex }) => isComplex);
  const terms = complex ? pairs.map((pair) => pair.map(toComplex)) : pairs;
  const system = zerosLike(terms[0][0], unknowns, unknowns);
  yield* native('exactKroneckerSum', { complex, terms, result: system });

  const { x, figures } = yield* solveProblem({ dense: system }, withShape(b, unknowns, 1), true);
  // Each coefficient was rounded once, which no refinement can undo.
  const errorEstimate = figures.errorEstimate + Number.EPSILON * figures.condition;
  return {
    x: withShape(x, b.rows, b.cols) as Unknown<Terms, B>,
    report: solveReportOf({ ...figures, errorEstimate }, 'x', unknowns),
  };
}

/**
 * Solves Σ M_k X N_k = B, for square M_k and N_k and up to 4096 unknowns. Without a unique solution
 * it fails as `solve` does for the Kronecker matrix.
 * @example solveMatrixEquation([[a, eye(n)], [eye(m), b]], c).x; // Sylvester's A X + X B = C
 */
export const solveMatrixEquation = syncForm(solutionOf, 2);
export const solveMatrixEquationAsync = promiseForm(solutionOf, 2);

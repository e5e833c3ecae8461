// Rank-revealing decompositions A = X diag(d) Y, as lib/ holds them; see native/linalg/accurate/rrd.hpp.

import { EigenforgeError } from '../../core/error.js';
import { type AnyMatrix, cloneMatrix, Matrix, zerosLike } from '../../core/matrix.js';
import { adopt, type NativeMatrix, StructuredMatrix, toColumn } from '../../core/operand.js';
import { native, type Operation } from '../../core/operation.js';
import { real } from '../dense/basics/complex-parts.js';
import { requireSolverMemory } from '../dense/packed.js';
import { shifted } from '../dense/scaled-number.js';
import { type NativeSolveReport, solveInScalarsOf } from '../dense/solution.js';

export interface Factors {
  /** How they were found, for reports. */
  method: string;
  x: AnyMatrix;
  y: AnyMatrix;
  /** d = mantissas · 2^exponents, which may lie beyond the range of a double. */
  mantissas: Float64Array;
  exponents: Float64Array;
  amplification: number;
  fromQr?: boolean;
  xCondition: number;
  yCondition: number;
  /** Of each singular value or eigenvalue that follows from them. */
  relativeError: number;
  /** Whether A is real, which its factors need not be. */
  real: boolean;
  /** Whether Y = X*. */
  hermitian: boolean;
  /**
   * A solution is accurate in norm, which says little about its small entries. Where those belong to
   * large columns they matter, and a second one is found for A with column j divided by 2^(j · exponent).
   */
  rescaled?: { exponent: number; decompose(): Operation<Factors> };
}

/** The condition numbers of X and Y, which bound what the accurate methods lose. */
export interface FactorConditions {
  x: number;
  y: number;
}

export interface Decomposition {
  /** Ask for Y = X*. */
  hermitian?: boolean;
  /** Decompose diag(rowFactors) A. */
  rowFactors?: Float64Array;
}

/** A structured matrix with an accurate decomposition of its own. */
export abstract class DecomposableMatrix<M extends AnyMatrix> extends StructuredMatrix<M> {
  /**
   * Undefined where the structure does not allow what was asked for.
   * @internal
   */
  abstract decompose(request: Decomposition): Operation<Factors> | undefined;
}

export function structuredFactors(a: unknown, request: Decomposition = {}): Operation<Factors> | undefined {
  if (!(a instanceof DecomposableMatrix)) return undefined;
  requireSolverMemory(a);
  return a.decompose(request);
}

export function* decompose(
  name: string,
  args: object,
  facts: Pick<Factors, 'method' | 'real' | 'hermitian'>,
): Operation<Factors> {
  const found = yield* native<Omit<Factors, 'x' | 'y'> & Record<'x' | 'y', NativeMatrix>>(name, args);
  return { ...found, ...facts, x: adopt(found.x), y: adopt(found.y) };
}

const DENSE_METHODS = {
  qr: 'complete-pivoting-qr',
  lu: 'complete-pivoting-lu',
  cholesky: 'pivoted-cholesky',
  ldl: 'bunch-parlett',
};

export type DenseMethod = keyof typeof DENSE_METHODS;

export function denseFactors(a: AnyMatrix, method: DenseMethod): Operation<Factors> {
  requireSolverMemory(a);
  const facts = {
    method: DENSE_METHODS[method],
    real: !a.isComplex,
    hermitian: method === 'cholesky' || method === 'ldl',
  };
  return decompose('decomposeDense', { complex: a.isComplex, a, method }, facts);
}

/** Drops the terms whose |d| is at most `tolerance` times the largest. */
export function truncate(factors: Factors, tolerance: number): Operation<Factors> {
  const sizes = factors.mantissas.map((mantissa, k) => Math.log2(Math.abs(mantissa)) + factors.exponents[k]);
  const least = sizes.reduce((a, b) => Math.max(a, b), -Infinity) + Math.log2(tolerance);
  return assess({ ...factors, mantissas: factors.mantissas.map((mantissa, k) => (sizes[k] > least ? mantissa : 0)) });
}

/** Drops the terms with d = 0, and finds the condition numbers. */
export function assess(factors: Omit<Factors, 'xCondition' | 'yCondition' | 'relativeError'>): Operation<Factors> {
  const facts = { method: factors.method, real: factors.real, hermitian: factors.hermitian };
  return decompose('assessFactors', { complex: factors.x.isComplex, factors }, facts);
}

/** Takes each entry from whichever solution has the smaller error there. */
function takeBetterEntries(x: AnyMatrix, error: number, other: AnyMatrix, otherError: number, exponent: number): void {
  const parts = x.isComplex ? 2 : 1;
  const length = parts * x.rows;
  for (let start = 0; start < x.data.length; start += length) {
    const [mine, theirs] = [x, other].map(({ data }) => data.subarray(start, start + length));
    const [size, otherSize] = [mine, theirs].map((column) =>
      column.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0),
    );
    for (let k = 0; k < length; k++) {
      const shift = -exponent * Math.floor(k / parts);
      if (shifted(otherError * otherSize, shift) < error * size) mine[k] = shifted(theirs[k], shift);
    }
  }
}

/** Runs `apply` on the factors and, if they offer it, on their rescaled twin. */
function* applyInverse(
  factors: Factors,
  isReal: boolean,
  apply: (factors: Factors) => Operation<Solved>,
): Operation<Solved> {
  const { x, figures } = yield* apply(factors);
  if (factors.rescaled) {
    const other = yield* apply(yield* factors.rescaled.decompose());
    takeBetterEntries(x, figures.errorEstimate, other.x, other.figures.errorEstimate, factors.rescaled.exponent);
  }
  return { x: isReal ? real(x) : x, figures: { ...figures, method: factors.method } };
}

interface Solved {
  x: AnyMatrix;
  figures: NativeSolveReport;
}

export function solveWithFactors(given: Factors, rightHandSides: AnyMatrix): Operation<Solved> {
  return applyInverse(given, given.real && !rightHandSides.isComplex, (factors) =>
    solveInScalarsOf(factors.y, rightHandSides, (b, x) =>
      native('factorsSolve', { complex: x.isComplex, factors, b, x }),
    ),
  );
}

export function* invertFactors(given: Factors): Operation<{ inverse: AnyMatrix; figures: NativeSolveReport }> {
  const { x, figures } = yield* applyInverse(given, given.real, function* (factors) {
    const inverse = zerosLike(factors.x, factors.y.cols, factors.x.rows);
    return {
      x: inverse,
      figures: yield* native<NativeSolveReport>('factorsInvert', { complex: inverse.isComplex, factors, inverse }),
    };
  });
  return { inverse: x, figures };
}

/** A private, finite copy of a vector that defines a structured matrix. */
export function readParameters(value: unknown, name: string, length?: number): AnyMatrix {
  const column = cloneMatrix(toColumn(value, name));
  const bad = column.data.findIndex((entry) => !Number.isFinite(entry));
  if (bad >= 0) {
    throw new EigenforgeError(
      'NON_FINITE',
      `${name}[${column.isComplex ? bad >> 1 : bad}] holds ${column.data[bad]}; every entry must be finite`,
    );
  }
  if (length !== undefined && column.rows !== length) {
    throw new EigenforgeError('DIMENSION_MISMATCH', `${name} must have ${length} entries, but has ${column.rows}`);
  }
  return column;
}

export function onesColumn(length: number): Matrix {
  const ones = new Matrix(length, 1);
  ones.data.fill(1);
  return ones;
}

export function* scaleRows(a: AnyMatrix, factors: Float64Array | undefined): Operation<AnyMatrix> {
  if (factors === undefined) return a;
  const scaled = zerosLike(a, a.rows, a.cols);
  yield* native('scaleRows', { complex: a.isComplex, a, factors, scaled });
  return scaled;
}

// LU, Cholesky and LDL* as objects that solve again and again.
import type { AnyMatrix, Matrix } from '../../core/matrix.js';
import {
  type DenseOf,
  type MatrixLike,
  requireSquare,
  type ScalarOf,
  type SolutionOf,
  StructuredMatrix,
  snapshotOf,
  type VectorLike,
} from '../../core/operand.js';
import { native, type Operation, promiseForm, syncForm } from '../../core/operation.js';
import { readChoice } from '../../core/validate.js';
import { allocateFactors, Packed, type Solver } from './packed.js';
import { type LogDeterminant, logarithmOf, type ScaledNumber } from './scaled-number.js';
import type { Solution, SolveOptions } from './solution.js';

const OPTION_KEYS = ['pivoting'] as const;

/** All of this needs a square matrix, and `solve` one that is not singular. */
export interface SquareSolver<M extends AnyMatrix = Matrix> extends Solver<M> {
  /** An estimate of the condition number in the 1-norm. */
  readonly condition: number;
  logDet(): LogDeterminant<ScalarOf<M>>;
}

export interface LuOptions {
  /** `'complete'` is slower, but reveals the rank and keeps the digits of a graded matrix. */
  pivoting?: 'partial' | 'complete';
}

/** `A[rowOrder, columnOrder] = L U`, with L unit lower triangular. */
export interface LuFactorization<M extends AnyMatrix = Matrix> extends SquareSolver<M> {
  readonly l: M;
  readonly u: M;
  readonly rowOrder: number[];
  readonly columnOrder: number[];
}

export interface CholeskyOptions {
  /** `'diagonal'` also takes a semidefinite matrix, and gives L only `rank` columns. */
  pivoting?: 'none' | 'diagonal';
}

/** `A[order, order] = L L*`. */
export interface CholeskyFactorization<M extends AnyMatrix = Matrix> extends SquareSolver<M> {
  readonly l: M;
  readonly order: number[];
  readonly rank: number;
}

export interface LdlOptions {
  /** Only `'bunch-parlett'` (default) keeps L well conditioned for every graded matrix. The last is the fastest. */
  pivoting?: 'bunch-parlett' | 'rook' | 'bunch-kaufman';
}

/** How many eigenvalues have each sign. Only exact zeros of D count as zero. */
export interface Inertia {
  positive: number;
  negative: number;
  zero: number;
}

/** `A[order, order] = L D L*`, with L unit lower triangular and D made of 1×1 and 2×2 blocks. */
export interface LdlFactorization<M extends AnyMatrix = Matrix> extends SquareSolver<M> {
  readonly l: M;
  readonly d: M;
  readonly order: number[];
  readonly inertia: Inertia;
}

interface Factored<M extends AnyMatrix> {
  packed: Packed<M>;
  columns: number;
  inertia: Inertia;
}

class Triangular<M extends AnyMatrix> implements SquareSolver<M> {
  readonly #packed: Packed<M>;
  readonly #columns: number;
  #summary?: { condition: number; determinant: ScaledNumber };

  constructor({ packed, columns }: Factored<M>) {
    this.#packed = packed;
    this.#columns = columns;
  }

  /** Formed on first use, like every factor. */
  get l(): M {
    return this.#packed.form(0, this.#packed.a.rows, this.#columns);
  }

  get condition(): number {
    return this.#summarize().condition;
  }

  logDet(): LogDeterminant<ScalarOf<M>> {
    return logarithmOf(this.#summarize().determinant, this.#packed.a.isComplex);
  }

  solve<B extends VectorLike | MatrixLike>(b: B, options?: SolveOptions): Solution<SolutionOf<M, B>> {
    return this.#packed.solve(b, options, this.condition);
  }

  protected secondFactor(): M {
    return this.#packed.form(1, this.#columns, this.#packed.a.cols);
  }

  #summarize(): { condition: number; determinant: ScaledNumber } {
    requireSquare(this.#packed.a, 'a');
    this.#summary ??= this.#packed.call<{ condition: number; determinant: ScaledNumber }>('Summary');
    return this.#summary;
  }
}

class Lu<M extends AnyMatrix> extends Triangular<M> {
  get u(): M {
    return this.secondFactor();
  }
}

class Ldl<M extends AnyMatrix> extends Triangular<M> {
  get d(): M {
    return this.secondFactor();
  }
}

function* factor<M extends AnyMatrix>(
  matrix: MatrixLike,
  pivoting: string,
  shape: 'any' | 'square',
): Operation<Factored<M> & { order: number[] }> {
  const a = snapshotOf(matrix, 'a');
  if (shape === 'square') requireSquare(a, 'a');
  const factors = allocateFactors(a, pivoting);
  const outcome = yield* native<{ columns: number; inertia: Inertia }>('triangularFactor', {
    complex: a.isComplex,
    a,
    factors,
  });
  return {
    ...outcome,
    packed: new Packed('triangular', a, factors, matrix instanceof StructuredMatrix),
    order: Array.from(factors.rowOrder),
  };
}

function* factorLu<A extends MatrixLike>(a: A, options?: LuOptions): Operation<LuFactorization<DenseOf<A>>> {
  const pivoting = readChoice(options?.pivoting ?? 'partial', 'pivoting', ['partial', 'complete']);
  const factored = yield* factor<DenseOf<A>>(a, pivoting, 'any');
  return Object.assign(new Lu(factored), {
    rowOrder: factored.order,
    columnOrder: Array.from(factored.packed.factors.columnOrder),
  });
}

function* factorCholesky<A extends MatrixLike>(
  a: A,
  options?: CholeskyOptions,
): Operation<CholeskyFactorization<DenseOf<A>>> {
  const pivoting = readChoice(options?.pivoting ?? 'none', 'pivoting', ['none', 'diagonal']);
  const factored = yield* factor<DenseOf<A>>(a, pivoting, 'square');
  return Object.assign(new Triangular(factored), { order: factored.order, rank: factored.columns });
}

function* factorLdl<A extends MatrixLike>(a: A, options?: LdlOptions): Operation<LdlFactorization<DenseOf<A>>> {
  const pivoting = readChoice(options?.pivoting ?? 'bunch-parlett', 'pivoting', [
    'bunch-parlett',
    'rook',
    'bunch-kaufman',
  ]);
  const factored = yield* factor<DenseOf<A>>(a, pivoting, 'square');
  return Object.assign(new Ldl(factored), { order: factored.order, inertia: factored.inertia });
}

/**
 * The LU factorization of a matrix of any shape.
 * @example lu([[2, 1], [1, 3]]).solve([3, 4]).x; // [1, 1]
 */
export const lu = syncForm(factorLu, 1, OPTION_KEYS);
export const luAsync = promiseForm(factorLu, 1, OPTION_KEYS);

/** The Cholesky factorization of a symmetric or Hermitian positive definite matrix. */
export const cholesky = syncForm(factorCholesky, 1, OPTION_KEYS);
export const choleskyAsync = promiseForm(factorCholesky, 1, OPTION_KEYS);

/** The LDL* factorization of a symmetric or Hermitian matrix, with its inertia. */
export const ldl = syncForm(factorLdl, 1, OPTION_KEYS);
export const ldlAsync = promiseForm(factorLdl, 1, OPTION_KEYS);

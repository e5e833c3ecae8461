import type { AnyMatrix, Matrix } from '../../core/matrix.js';
import { type DenseOf, type MatrixLike, type SolutionOf, snapshotOf, type VectorLike } from '../../core/operand.js';
import { callNative, native, type Operation, promiseForm, syncForm } from '../../core/operation.js';
import { readChoice } from '../../core/validate.js';
import { allocateFactors, Packed, requireSolverMemory, type Solver } from './packed.js';
import type { Solution, SolveOptions } from './solution.js';

const OPTION_KEYS = ['pivoting', 'shape'] as const;

export interface QrOptions {
  /**
   * - `'none'` (default): A = Q R, the fastest.
   * - `'column'`: the diagonal of R falls in magnitude.
   * - `'complete'`: rows are sorted first, so that each is reproduced to its own precision.
   */
  pivoting?: 'none' | 'column' | 'complete';
  /** `'thin'` (default) gives Q min(m, n) columns; `'full'` makes it square. */
  shape?: 'thin' | 'full';
}

/** `A[:, columnOrder] = Q R`. `solve` gives the shortest least-squares solution, for any shape and rank. */
export interface QrFactorization<M extends AnyMatrix = Matrix> extends Solver<M> {
  /** With orthonormal columns. Formed on first use. */
  readonly q: M;
  /** Upper triangular. Formed on first use. */
  readonly r: M;
  /** Column j of Q R is column `columnOrder[j]` of A. */
  readonly columnOrder: number[];
  /** The numerical rank of A with its rows and columns scaled to equal size. Found on first use. */
  readonly rank: number;
}

class Qr<M extends AnyMatrix> implements QrFactorization<M> {
  readonly columnOrder: number[];
  readonly #packed: Packed<M>;
  readonly #inner: number;
  #rank?: number;

  constructor(packed: Packed<M>, inner: number) {
    this.#packed = packed;
    this.#inner = inner;
    this.columnOrder = Array.from(packed.factors.columnOrder);
  }

  get q(): M {
    return this.#packed.form(0, this.#packed.a.rows, this.#inner);
  }

  get r(): M {
    return this.#packed.form(1, this.#inner, this.#packed.a.cols);
  }

  get rank(): number {
    const { a } = this.#packed;
    if (this.#rank === undefined) requireSolverMemory(a);
    this.#rank ??= callNative<{ rank: number }>('rank', { complex: a.isComplex, a }).rank;
    return this.#rank;
  }

  solve<B extends VectorLike | MatrixLike>(b: B, options?: SolveOptions): Solution<SolutionOf<M, B>> {
    return this.#packed.solve(b, options);
  }
}

function* factorQr<A extends MatrixLike>(matrix: A, options?: QrOptions): Operation<QrFactorization<DenseOf<A>>> {
  const pivoting = readChoice(options?.pivoting ?? 'none', 'pivoting', ['none', 'column', 'complete']);
  const shape = readChoice(options?.shape ?? 'thin', 'shape', ['thin', 'full']);
  const a = snapshotOf(matrix, 'a');
  const factors = allocateFactors(a, pivoting);
  yield* native('qrFactor', { complex: a.isComplex, a, factors });
  return new Qr(new Packed('qr', a, factors), shape === 'full' ? a.rows : Math.min(a.rows, a.cols));
}

/**
 * The Householder QR factorization of a matrix of any shape.
 * @example qr([[1, 1], [1, 2], [1, 3]]).solve([1, 2, 3]).x; // about [0, 1]
 */
export const qr = syncForm(factorQr, 1, OPTION_KEYS);
export const qrAsync = promiseForm(factorQr, 1, OPTION_KEYS);

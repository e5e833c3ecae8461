import { EigenforgeError, warnOfNoDigits } from '../../core/error.js';
import { Matrix, shapeOf, toVector, type Vector } from '../../core/matrix.js';
import { allocate, requireMemory } from '../../core/memory.js';
import { type RealMatrixLike as MatrixLike, snapshotOf, toRealMatrix as toMatrix } from '../../core/operand.js';
import { callNative, native, type Operation, promiseForm, syncForm } from '../../core/operation.js';
import { readChoice } from '../../core/validate.js';

const PIVOTINGS = ['none', 'column', 'complete'] as const;
const OPTION_KEYS = ['pivoting'] as const;

export interface QrOptions {
  /**
   * - `'none'` (default): A = Q R, the fastest.
   * - `'column'`: the diagonal of R falls in magnitude.
   * - `'complete'`: rows are sorted first, so that each is reproduced to its own precision.
   */
  pivoting?: (typeof PIVOTINGS)[number];
}

export interface SolveReport {
  /** `'qr'`, or `'equilibrated-qr'` where A was wide or ill-conditioned and was factored again. */
  method: string;
  rank: number;
  /** ‖A x − b‖₂, the largest over the right-hand sides. */
  residualNorm: number;
  /** Of the relative error of x, with each unknown weighted by the norm of its column of A. */
  errorEstimate: number;
  warnings: string[];
}

export interface Solution<X> {
  x: X;
  report: SolveReport;
}

/** `A[:, columnOrder] = Q R`, for an m×n matrix A and k = min(m, n). */
export interface QrFactorization {
  /** m×k, with orthonormal columns. Formed on first use. */
  readonly q: Matrix;
  /** k×n, upper triangular. Formed on first use. */
  readonly r: Matrix;
  /** Column j of Q R is column `columnOrder[j]` of A. */
  readonly columnOrder: number[];
  /** The numerical rank of A with its rows and columns scaled to equal size. Found on first use. */
  readonly rank: number;
  /** The shortest x that minimizes ‖A x − b‖₂, for any shape and rank. */
  solve(b: Vector): Solution<Float64Array>;
  solve(b: MatrixLike): Solution<Matrix>;
}

/** See native/linalg/dense/qr.hpp. */
interface PackedFactors {
  packed: Matrix;
  tau: Float64Array;
  rowOrder: Int32Array;
  columnOrder: Int32Array;
}

/** Finding the rank takes this many copies of A. */
const RANK_COPIES = 4;

class Factorization implements QrFactorization {
  readonly columnOrder: number[];
  readonly #a: Matrix;
  readonly #factors: PackedFactors;
  #q?: Matrix;
  #r?: Matrix;
  #rank?: number;

  constructor(a: Matrix, factors: PackedFactors) {
    this.#a = a;
    this.#factors = factors;
    this.columnOrder = Array.from(factors.columnOrder);
  }

  get q(): Matrix {
    this.#q ??= this.#form('q', this.#a.rows, this.#factors.tau.length);
    return this.#q;
  }

  get r(): Matrix {
    this.#r ??= this.#form('r', this.#factors.tau.length, this.#a.cols);
    return this.#r;
  }

  get rank(): number {
    if (this.#rank === undefined) {
      requireMemory(RANK_COPIES * this.#a.data.length, `the rank of a ${shapeOf(this.#a)} matrix`);
      this.#rank = callNative<number>('rank', { a: this.#a });
    }
    return this.#rank;
  }

  solve(b: Vector): Solution<Float64Array>;
  solve(b: MatrixLike): Solution<Matrix>;
  solve(given: Vector | MatrixLike): Solution<Float64Array | Matrix> {
    const a = this.#a;
    const isVector = ArrayBuffer.isView(given) || (Array.isArray(given) && typeof given[0] !== 'object');
    const b = isVector ? new Matrix((given as Vector).length, 1, toVector(given, 'b')) : toMatrix(given, 'b');
    if (b.rows !== a.rows) {
      throw new EigenforgeError(
        'DIMENSION_MISMATCH',
        `b must have ${a.rows} ${isVector ? 'entries' : 'rows'} for a ${shapeOf(a)} matrix, but has ${b.rows}`,
      );
    }
    requireMemory(2 * RANK_COPIES * a.data.length + 3 * (a.rows + a.cols) * b.cols, 'this least-squares problem');
    const x = new Matrix(a.cols, b.cols);
    const { refactored, ...figures } = callNative<Omit<SolveReport, 'method' | 'warnings'> & { refactored: boolean }>(
      'qrSolve',
      { a, factors: this.#factors, b, x },
    );

    const warnings: string[] = [];
    if (figures.rank < Math.min(a.rows, a.cols)) {
      warnings.push(`the ${shapeOf(a)} matrix has rank ${figures.rank}, so x is the shortest of many solutions`);
    }
    if (figures.errorEstimate >= 0.1)
      warnings.push(warnOfNoDigits('the problem is so ill-conditioned that no digit of x is assured'));
    return {
      x: isVector ? x.data : x,
      report: { method: refactored ? 'equilibrated-qr' : 'qr', ...figures, warnings },
    };
  }

  #form(which: 'q' | 'r', rows: number, cols: number): Matrix {
    const factor = new Matrix(rows, cols);
    callNative('qrForm', { factors: this.#factors, which, factor });
    return factor;
  }
}

function* factor(matrix: MatrixLike, options?: QrOptions): Operation<QrFactorization> {
  const pivoting = readChoice(options?.pivoting ?? 'none', 'pivoting', PIVOTINGS);
  const a = toMatrix(snapshotOf(matrix, 'a'), 'a');
  requireMemory(2 * a.data.length + 40 * (a.rows + a.cols), `the QR factorization of a ${shapeOf(a)} matrix`);
  const factors: PackedFactors = {
    packed: new Matrix(a.rows, a.cols),
    tau: allocate(Float64Array, Math.min(a.rows, a.cols)),
    rowOrder: allocate(Int32Array, a.rows),
    columnOrder: allocate(Int32Array, a.cols),
  };
  yield* native('qrFactor', { a, pivoting, factors });
  return new Factorization(a, factors);
}

/**
 * The Householder QR factorization of a matrix of any shape.
 * @example qr([[1, 1], [1, 2], [1, 3]]).solve([1, 2, 3]).x; // about [0, 1]
 */
export const qr = syncForm(factor, 1, OPTION_KEYS);

/** `qr` off the event loop. The members of the result are synchronous. */
export const qrAsync = promiseForm(factor, 1, OPTION_KEYS);

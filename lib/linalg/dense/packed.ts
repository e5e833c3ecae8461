// What the factorization objects share: A itself, for residuals, and its factors in LAPACK's form.
import { type AnyMatrix, type Matrix, shapeOf, zerosLike } from '../../core/matrix.js';
import { allocate, requireMemory } from '../../core/memory.js';
import { type MatrixLike, type SolutionOf, shapedLike, toRightHandSides, type VectorLike } from '../../core/operand.js';
import { callNative, native, runSync } from '../../core/operation.js';
import { readOptions } from '../../core/validate.js';
import {
  allowForRounding,
  type NativeSolveReport,
  readRefine,
  type Solution,
  type SolveOptions,
  solveInScalarsOf,
  solveReportOf,
} from './solution.js';

/** QrFactors or TriangularFactors in native/linalg/dense. */
export interface PackedFactors {
  method: string;
  packed: AnyMatrix;
  /** The Householder factors, or the subdiagonal of D. */
  extra: Float64Array;
  rowOrder: Int32Array;
  columnOrder: Int32Array;
}

export function allocateFactors(a: AnyMatrix, method: string): PackedFactors {
  requireMemory(3 * a.data.length + 100 * (a.rows + a.cols), () => `factoring a ${shapeOf(a)} matrix`);
  return {
    method,
    packed: zerosLike(a, a.rows, a.cols),
    extra: zerosLike(a, Math.min(a.rows, a.cols), 1).data,
    rowOrder: allocate(Int32Array, a.rows),
    columnOrder: allocate(Int32Array, a.cols),
  };
}

/** The most that a dense solver holds at once. Native matrices are padded to 8 rows and columns. */
export function requireSolverMemory(a: { rows: number; cols: number }, rightHandSides = 0): void {
  const [rows, cols] = [a.rows + 8, a.cols + 8];
  requireMemory(
    12 * rows * cols + 8 * (rows + cols) * (rightHandSides + 8),
    () => `a problem with a ${shapeOf(a)} matrix`,
  );
}

export interface Solver<M extends AnyMatrix = Matrix> {
  /** `b` is a vector, or a matrix of them. */
  solve<B extends VectorLike | MatrixLike>(b: B, options?: SolveOptions): Solution<SolutionOf<M, B>>;
}

export class Packed<M extends AnyMatrix> {
  readonly #formed: (M | undefined)[] = [];

  /** `kind` is the prefix of the native functions. */
  constructor(
    readonly kind: 'qr' | 'triangular',
    readonly a: AnyMatrix,
    readonly factors: PackedFactors,
    /** Whether `a` is the rounded form of a structured matrix. */
    readonly isRounded = false,
  ) {}

  call<Result>(action: string, args: object = {}): Result {
    return callNative(`${this.kind}${action}`, {
      complex: this.a.isComplex,
      a: this.a,
      factors: this.factors,
      ...args,
    });
  }

  /** The first or the second factor, formed once. */
  form(which: 0 | 1, rows: number, cols: number): M {
    if (this.#formed[which] === undefined) {
      const factor = zerosLike(this.a, rows, cols);
      this.call('Form', { first: which === 0, factor });
      this.#formed[which] = factor as M;
    }
    return this.#formed[which];
  }

  solve<X>(given: unknown, options: SolveOptions | undefined, condition?: number): Solution<X> {
    const { a, factors, kind } = this;
    const refine = readRefine(readOptions(options, 'options', ['refine']) as SolveOptions);
    const rightHandSides = toRightHandSides(given, 'b', a);
    requireSolverMemory(a, rightHandSides.cols);
    const { x, figures } = runSync(
      solveInScalarsOf(a, rightHandSides, (b, x) =>
        native<NativeSolveReport>(`${kind}Solve`, { complex: a.isComplex, a, factors, condition, b, x, refine }),
      ),
    );
    return {
      x: shapedLike(given, x),
      report: solveReportOf(this.isRounded ? allowForRounding(figures) : figures, 'x', Math.min(a.rows, a.cols)),
    };
  }
}

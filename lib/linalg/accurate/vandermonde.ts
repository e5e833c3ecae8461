import { type AnyMatrix, zerosLike } from '../../core/matrix.js';
import { requireMemory } from '../../core/memory.js';
import { type DenseOf, type StructuredMatrix, toComplex, type VectorLike } from '../../core/operand.js';
import { callNative, type Operation } from '../../core/operation.js';
import { readInteger } from '../../core/validate.js';
import {
  DecomposableMatrix,
  type Decomposition,
  decompose,
  type Factors,
  onesColumn,
  readParameters,
} from './factors.js';

const MOST_COLUMNS = 30_000;

class VandermondeMatrix<M extends AnyMatrix> extends DecomposableMatrix<M> {
  readonly rows: number;
  readonly cols: number;
  readonly isComplex: boolean;
  readonly #x: AnyMatrix;

  constructor(x: AnyMatrix, cols: number) {
    super();
    this.#x = x;
    this.rows = x.rows;
    this.cols = cols;
    this.isComplex = x.isComplex;
  }

  toDense(): M {
    const entries = zerosLike(this.#x, this.rows, this.cols);
    callNative('formVandermonde', { complex: this.isComplex, x: this.#x, entries });
    return entries as M;
  }

  toJSON(): object {
    return { kind: 'vandermonde', x: this.#x.toArray().flat(), cols: this.cols };
  }

  decompose({ hermitian, rowFactors }: Decomposition): Operation<Factors> | undefined {
    if (hermitian || this.rows * this.cols === 0) return undefined;
    requireMemory(2 * this.cols ** 2, `a Vandermonde matrix of ${this.cols} columns`);
    const rowScale = toComplex(rowFactors ? readParameters(rowFactors, 'weights') : onesColumn(this.rows));
    const facts = { method: 'vandermonde', real: !this.isComplex, hermitian: false };
    return decompose('decomposeVandermonde', { x: toComplex(this.#x), rowScale, cols: this.cols }, facts);
  }
}

/** The Vandermonde matrix xᵢʲ, j = 0, …, cols − 1, kept as its nodes. By default it is square. */
export function vandermonde<Nodes extends VectorLike | AnyMatrix>(
  x: Nodes,
  cols?: number,
): StructuredMatrix<DenseOf<Nodes>> {
  const nodes = readParameters(x, 'x');
  return new VandermondeMatrix(nodes, readInteger(cols ?? nodes.rows, 'cols', 0, MOST_COLUMNS));
}

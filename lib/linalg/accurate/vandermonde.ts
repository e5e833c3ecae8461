import { type AnyMatrix, ComplexMatrix, zerosLike } from '../../core/matrix.js';
import { requireMemory } from '../../core/memory.js';
import { type DenseOf, type StructuredMatrix, toComplex, type VectorLike } from '../../core/operand.js';
import { callNative, type Operation } from '../../core/operation.js';
import { readInteger } from '../../core/validate.js';
import { shifted } from '../dense/scaled-number.js';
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
    return this.#eliminate(toComplex(rowFactors ? readParameters(rowFactors, 'weights') : onesColumn(this.rows)));
  }

  *#eliminate(rowScale: AnyMatrix): Operation<Factors> {
    const facts = { method: 'vandermonde', real: !this.isComplex, hermitian: false };
    const nodes = toComplex(this.#x);
    const inUnits = (exponent: number): Operation<Factors> => {
      const x = new ComplexMatrix(
        this.rows,
        1,
        nodes.data.map((part) => shifted(part, -exponent)),
      );
      return decompose('decomposeVandermonde', { x, rowScale, cols: this.cols }, facts);
    };
    const factors = yield* inUnits(0);
    const exponent = Math.round(
      Math.log2(nodes.data.reduce((largest, part) => Math.max(largest, Math.abs(part)), 0) || 1),
    );
    // Short of full column rank, scaling the columns would change which solution is the shortest.
    if (exponent === 0 || factors.mantissas.length < this.cols) return factors;
    return { ...factors, rescaled: { exponent, decompose: () => inUnits(exponent) } };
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

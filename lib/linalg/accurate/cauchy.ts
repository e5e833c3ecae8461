import { type AnyMatrix, type Vector, zerosLike } from '../../core/matrix.js';
import { type DenseOf, type StructuredMatrix, unifyScalars, type VectorLike } from '../../core/operand.js';
import { callNative, type Operation } from '../../core/operation.js';
import { readInteger, readOptions } from '../../core/validate.js';
import {
  DecomposableMatrix,
  type Decomposition,
  decompose,
  type Factors,
  onesColumn,
  readParameters,
  scaleRows,
} from './factors.js';

export interface CauchyOptions<Scales = VectorLike> {
  /** r and c of the quasi-Cauchy matrix rᵢ cⱼ / (xᵢ + yⱼ). */
  rowScale?: Scales;
  columnScale?: Scales;
}

type Parameters = Record<'x' | 'y' | 'rowScale' | 'columnScale', AnyMatrix>;

/** b − a and its rounding error, so that two differences can be compared exactly. */
function exactDifference(b: number, a: number): [number, number] {
  const rounded = b - a;
  const taken = rounded - b;
  return [rounded, b - (rounded - taken) - (a + taken)];
}

/** Whether y − conj(x) is one real constant and c = conj(r). */
function isHermitian({ x, y, rowScale, columnScale }: Parameters): boolean {
  if (x.rows !== y.rows) return false;
  const [shift, shiftError] = exactDifference(y.data[0], x.data[0]);
  return x.data.every((_, k) => {
    if (x.isComplex && k % 2 === 1) return y.data[k] === -x.data[k] && columnScale.data[k] === -rowScale.data[k];
    const [difference, error] = exactDifference(y.data[k], x.data[k]);
    return difference === shift && error === shiftError && columnScale.data[k] === rowScale.data[k];
  });
}

class CauchyMatrix<M extends AnyMatrix> extends DecomposableMatrix<M> {
  readonly rows: number;
  readonly cols: number;
  readonly isComplex: boolean;
  readonly #parameters: Parameters;

  constructor(parameters: Parameters) {
    super();
    this.#parameters = parameters;
    this.rows = parameters.x.rows;
    this.cols = parameters.y.rows;
    this.isComplex = parameters.x.isComplex;
  }

  toDense(): M {
    const entries = zerosLike(this.#parameters.x, this.rows, this.cols);
    callNative('formCauchy', { complex: this.isComplex, ...this.#parameters, entries });
    return entries as M;
  }

  toJSON(): object {
    const isAllOnes = ({ data, isComplex }: AnyMatrix): boolean =>
      data.every((value, k) => value === (isComplex && k % 2 ? 0 : 1));
    const given = Object.entries(this.#parameters).filter(
      ([name, column]) => !name.endsWith('Scale') || !isAllOnes(column),
    );
    return { kind: 'cauchy', ...Object.fromEntries(given.map(([name, column]) => [name, column.toArray().flat()])) };
  }

  decompose({ hermitian = false, rowFactors }: Decomposition): Operation<Factors> | undefined {
    return hermitian && !isHermitian(this.#parameters) ? undefined : this.#eliminate(hermitian, rowFactors);
  }

  *#eliminate(hermitian: boolean, rowFactors: Float64Array | undefined): Operation<Factors> {
    const rowScale = yield* scaleRows(this.#parameters.rowScale, rowFactors);
    const args = { complex: this.isComplex, ...this.#parameters, rowScale, hermitian };
    return yield* decompose('decomposeCauchy', args, { method: 'cauchy', real: !this.isComplex, hermitian });
  }
}

/**
 * The Cauchy matrix 1 / (xᵢ + yⱼ), kept as its parameters. `svd`, `eigh`, `solve`, `lstsq` and the
 * rest then keep about 14 digits at any condition number.
 */
export function cauchy<
  X extends VectorLike | AnyMatrix,
  Y extends VectorLike | AnyMatrix,
  Scales extends VectorLike | AnyMatrix = Vector,
>(x: X, y: Y, options?: CauchyOptions<Scales>): StructuredMatrix<DenseOf<X, DenseOf<Y, Scales>>> {
  const { rowScale, columnScale } = readOptions(options, 'options', ['rowScale', 'columnScale']);
  const [rows, columns] = [readParameters(x, 'x'), readParameters(y, 'y')];
  const scale = (value: unknown, name: string, length: number): AnyMatrix =>
    value === undefined ? onesColumn(length) : readParameters(value, name, length);
  const all = unifyScalars(
    rows,
    columns,
    scale(rowScale, 'rowScale', rows.rows),
    scale(columnScale, 'columnScale', columns.rows),
  );
  return new CauchyMatrix({ x: all[0], y: all[1], rowScale: all[2], columnScale: all[3] });
}

/**
 * The n×n Hilbert matrix 1 / (i + j + 1), as a Cauchy matrix.
 * @example eigh(hilbert(100)).values[0]; // 5.779700862834803e-151
 */
export function hilbert(n: number): StructuredMatrix {
  const nodes = Float64Array.from({ length: readInteger(n, 'n', 0, 1e6) }, (_, i) => i + 0.5);
  return cauchy(nodes, nodes);
}

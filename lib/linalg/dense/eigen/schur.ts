import { EigenforgeError } from '../../../core/error.js';
import { type AnyMatrix, ComplexMatrix, Matrix } from '../../../core/matrix.js';
import { type DenseOf, type MatrixLike, requireSquare, toDense } from '../../../core/operand.js';
import { type JobOptions, native, type Operation, promiseForm, syncForm } from '../../../core/operation.js';
import { readChoice } from '../../../core/validate.js';
import {
  complexColumn,
  moduliOf,
  type NativeSpectrum,
  requireWorkspace,
  type SpectrumReport,
  spectrumReport,
} from './spectrum.js';

const REGIONS = ['left-half-plane', 'right-half-plane', 'inside-unit-circle', 'outside-unit-circle'] as const;
const KEYS = ['output', 'select'];

export interface SchurOptions {
  /** `'real'` keeps conjugate pairs as 2×2 blocks; `'complex'` is triangular. Default: as the input is. */
  output?: 'real' | 'complex';
  /** Put the eigenvalues of this open region first. */
  select?: (typeof REGIONS)[number];
}

export interface SchurForm<M extends AnyMatrix = AnyMatrix> {
  t: M;
  q: M;
  /** One column, in the order of T's diagonal. */
  values: ComplexMatrix;
  /** How many eigenvalues `select` chose: so many leading columns of Q span their invariant subspace. */
  selected: number;
  /** Of the eigenvalues. The factors are those of a matrix within rounding of A, whatever it says. */
  report: SpectrumReport;
}

/** The type of the factors, if that of the input is M. */
export type FactorOf<M, Options> = Options extends { output: 'complex' } ? ComplexMatrix : M;

export function wantsComplexOutput(output: unknown, isComplex: boolean): boolean {
  if (output === undefined) return isComplex;
  if (readChoice(output, 'output', ['real', 'complex']) === 'complex') return true;
  if (!isComplex) return false;
  throw new EigenforgeError('INVALID_ARGUMENT', "output must be 'complex' for complex input, but got 'real'");
}

function* triangularize(input: MatrixLike, options: SchurOptions = {}): Operation<SchurForm> {
  const a = requireSquare(toDense(input, 'a'), 'a');
  const triangular = wantsComplexOutput(options.output, a.isComplex);
  const select = options.select === undefined ? 'none' : readChoice(options.select, 'select', REGIONS);
  requireWorkspace(a.rows, triangular ? 16 : 10, 'the Schur form');
  const [t, q] = [0, 1].map(() => new (triangular ? ComplexMatrix : Matrix)(a.rows, a.rows));
  const { values, errors, selected, borderline } = yield* native<
    NativeSpectrum & { selected: number; borderline: number }
  >('schur', { complex: a.isComplex, a, t, q, triangular, select });
  const report = spectrumReport('qr', moduliOf(values), errors, 'eigenvalues', 'part');
  if (borderline > 0)
    report.warnings.push(`${borderline} of the eigenvalues may lie on either side of the region's border`);
  return { t, q, values: complexColumn(values), selected, report };
}

/**
 * A = Q T Qᴴ, with Q unitary and T upper triangular but for the 2×2 blocks of a real form.
 * @example schur([[1, 2], [3, -4]], { select: 'left-half-plane' }).selected; // 1
 */
export const schur = syncForm(triangularize, 1, KEYS) as <A extends MatrixLike, const Options extends SchurOptions>(
  a: A,
  options?: Options,
) => SchurForm<FactorOf<DenseOf<A>, Options>>;
export const schurAsync = promiseForm(triangularize, 1, KEYS) as <
  A extends MatrixLike,
  const Options extends SchurOptions & JobOptions,
>(
  a: A,
  options?: Options,
) => Promise<SchurForm<FactorOf<DenseOf<A>, Options>>>;

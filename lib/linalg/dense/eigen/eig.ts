import { EigenforgeError } from '../../../core/error.js';
import type { ComplexMatrix } from '../../../core/matrix.js';
import { type MatrixLike, type NativeMatrix, requireSquare, toDense } from '../../../core/operand.js';
import { type JobOptions, native, type Operation, promiseForm, syncForm } from '../../../core/operation.js';
import { type ConditionReport, withCondition } from '../../../core/report.js';
import { readFlag } from '../../../core/validate.js';
import { type NativePencil, type PencilReport, pencilReport, toPencil } from './pencil.js';
import {
  ascendingOrder,
  complexColumn,
  moduliOf,
  type NativeSpectrum,
  reordered,
  reorderedColumns,
  requireWorkspace,
  type SpectrumReport,
  spectrumReport,
} from './spectrum.js';

export interface EigOptions {
  /** Solve A x = λ B x. */
  b?: MatrixLike;
  /** Return the right eigenvectors. Default true. */
  vectors?: boolean;
  /** Return the left eigenvectors, yᴴ A = λ yᴴ. Default false. */
  left?: boolean;
  /** Scale rows and columns where that helps. Default true. */
  balance?: boolean;
  /** Report each vector's separation, at several times the cost. Not with `b`. Default false. */
  separations?: boolean;
}

/** `condition` is the largest of `conditions`. */
export interface EigReport extends SpectrumReport, ConditionReport {
  /** 1/|yᴴx| for each eigenvalue of the matrix as given; with `b`, ‖(A, B)‖_F/‖(yᴴAx, yᴴBx)‖. */
  conditions: Float64Array;
  /** A change E of the matrix turns vector k by about ‖E‖ / separations[k]. */
  separations?: Float64Array;
  /** Whether a repeated eigenvalue lacks independent vectors, to rounding. */
  defective: boolean;
}

export interface Eigensystem {
  /** One column, ascending by real part and then by imaginary part. */
  values: ComplexMatrix;
  /** Unit columns, each with its largest entry real and positive. */
  vectors: ComplexMatrix;
  leftVectors?: ComplexMatrix;
  report: EigReport;
}

export interface GeneralizedEigensystem extends Eigensystem {
  /** values = alpha / beta, with beta ≥ 0. */
  alpha: ComplexMatrix;
  beta: Float64Array;
  report: EigReport & PencilReport;
}

type WithVectors<System, Options> = (Options extends { vectors: false } ? Omit<System, 'vectors'> : System) &
  (Options extends { left: true } ? { leftVectors: ComplexMatrix } : unknown);

export type EigResult<Options> = WithVectors<
  Options extends { b: MatrixLike } ? GeneralizedEigensystem : Eigensystem,
  Options
>;

interface NativeEigensystem extends NativeSpectrum {
  conditions: Float64Array;
  right?: NativeMatrix;
  left?: NativeMatrix;
  defective: boolean;
}

interface Request {
  right: boolean;
  left: boolean;
  balance: boolean;
  separations: boolean;
}

const KEYS = ['b', 'vectors', 'left', 'balance', 'separations'];

/** Sorts the system, and completes the report that `reportOn` makes of its sorted spectrum. */
function assemble(
  system: NativeEigensystem,
  order: readonly number[],
  reportOn: (spectrum: NativeSpectrum) => SpectrumReport,
): Partial<Eigensystem> & { report: EigReport } {
  const { right, left, defective } = system;
  const values = reordered(system.values, order);
  const conditions = reordered(system.conditions, order);
  const report = reportOn({ values, errors: reordered(system.errors, order) });
  if (defective)
    report.warnings.push('the eigenvectors are not a basis: a repeated eigenvalue is defective, or nearly');
  const largest = conditions.reduce((sofar, condition) => Math.max(sofar, condition), order.length > 0 ? 0 : 1);
  return {
    values: complexColumn(values),
    ...(right && { vectors: reorderedColumns(right, order) }),
    ...(left && { leftVectors: reorderedColumns(left, order) }),
    report: Object.assign(report, withCondition(report, largest), { conditions, defective }),
  };
}

function* ordinary(input: MatrixLike, request: Request): Operation<object> {
  const a = requireSquare(toDense(input, 'a'), 'a');
  requireWorkspace(a.rows, a.isComplex ? 28 : 22, 'the eigenproblem');
  const system = yield* native<NativeEigensystem & { method: string; separations?: Float64Array }>('eig', {
    complex: a.isComplex,
    a,
    ...request,
  });
  const order = ascendingOrder(system.values);
  const result = assemble(system, order, ({ values, errors }) =>
    spectrumReport(system.method, moduliOf(values), errors, 'eigenvalues'),
  );
  if (system.separations) result.report.separations = reordered(system.separations, order);
  return result;
}

function* generalized(first: MatrixLike, second: MatrixLike, request: Request): Operation<object> {
  if (request.separations) {
    throw new EigenforgeError(
      'INVALID_ARGUMENT',
      'separations are not computed for a pencil; leave out b or separations',
    );
  }
  const [a, b] = toPencil(first, second);
  requireWorkspace(a.rows, a.isComplex ? 40 : 30, 'the generalized eigenproblem');
  const pencil = yield* native<NativePencil>('pencilEig', { complex: a.isComplex, a, b, ...request });
  const order = ascendingOrder(pencil.values);
  return {
    alpha: complexColumn(reordered(pencil.alpha, order)),
    beta: reordered(pencil.beta, order),
    ...assemble(pencil, order, (spectrum) => pencilReport(spectrum, pencil.singular, 'whole')),
  };
}

function eigenpairs(a: MatrixLike, options: EigOptions = {}): Operation<object> {
  const request = {
    right: readFlag(options.vectors, 'vectors', true),
    left: readFlag(options.left, 'left'),
    balance: readFlag(options.balance, 'balance', true),
    separations: readFlag(options.separations, 'separations'),
  };
  return options.b === undefined ? ordinary(a, request) : generalized(a, options.b, request);
}

/**
 * The eigenvalues and eigenvectors of a square matrix or, with `b`, of a pencil.
 * @example eig([[0, -1], [1, 0]]).values.get(1, 0); // { re: 0, im: 1 }
 */
export const eig = syncForm(eigenpairs, 1, KEYS) as <const Options extends EigOptions = EigOptions>(
  a: MatrixLike,
  options?: Options,
) => EigResult<Options>;
export const eigAsync = promiseForm(eigenpairs, 1, KEYS) as <
  const Options extends EigOptions & JobOptions = EigOptions,
>(
  a: MatrixLike,
  options?: Options,
) => Promise<EigResult<Options>>;

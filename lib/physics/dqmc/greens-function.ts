import { EigenforgeError, warnOfNoDigits } from '../../core/error.js';
import { Matrix, shapeOf } from '../../core/matrix.js';
import { requireMemory } from '../../core/memory.js';
import { type RealMatrixLike, toRealMatrix } from '../../core/operand.js';
import { native, type Operation, promiseForm, syncForm } from '../../core/operation.js';
import { invalidArgument, isRecord, readChoice, readFinite, readOptions } from '../../core/validate.js';
import { toSiteMatrix } from '../lattice/site-matrix.js';

/** B_l = diag(exp(spin · nu · field[l])) · exp(−dtau · kinetic). */
export interface AuxiliaryFieldFactors {
  /** N×N and symmetric, with −mu on its diagonal. */
  kinetic: RealMatrixLike;
  dtau: number;
  nu: number;
  spin: 1 | -1;
  /** L×N, slice 1 first. Usually ±1, but any real values will do. */
  field: RealMatrixLike;
}

/** Any square matrices B_1, …, B_L of one size, B_1 first. */
export interface MatrixFactors {
  matrices: readonly RealMatrixLike[];
}

export interface GreensOptions {
  /** `'prepivoted'` (default) sorts the columns before each QR; `'pivoted'` pivots inside it. */
  method?: 'prepivoted' | 'pivoted';
}

export interface GreensFunction {
  /** (I + B_L ⋯ B_1)⁻¹. */
  g: Matrix;
  /** The natural logarithm of |det(I + B_L ⋯ B_1)|. */
  logAbsDet: number;
  sign: 1 | -1;
}

const OPTION_KEYS = ['method'] as const;
const FIELD_KEYS = ['kinetic', 'dtau', 'nu', 'spin', 'field'] as const;

/** The most N×N matrices that stratification holds at once. */
const WORKING_MATRICES = 20;

interface Problem {
  name: string;
  args: object;
  order: number;
}

function readMatrixFactors(factors: unknown): Problem {
  const { matrices: given } = readOptions(factors, 'factors given as matrices', ['matrices']);
  if (!Array.isArray(given) || given.length === 0)
    throw invalidArgument('matrices', 'an array of one or more square matrices', given);
  // A factor that is listed many times is converted once.
  const converted = new Map<unknown, Matrix>();
  const matrices = Array.from(given, (value, l) => {
    const matrix = converted.get(value) ?? toSiteMatrix(value, `matrices[${l}]`);
    converted.set(value, matrix);
    return matrix;
  });
  const odd = matrices.findIndex(({ rows }) => rows !== matrices[0].rows);
  if (odd >= 0) {
    throw new EigenforgeError(
      'DIMENSION_MISMATCH',
      `matrices[${odd}] is ${shapeOf(matrices[odd])}, but matrices[0] is ${shapeOf(matrices[0])}; all must be one size`,
    );
  }
  return { name: 'greensFromMatrices', args: { matrices }, order: matrices[0].rows };
}

function readFieldFactors(factors: unknown): Problem {
  const given = readOptions(factors, 'factors', [...FIELD_KEYS, 'matrices']);
  const kinetic = toSiteMatrix(given.kinetic, 'kinetic');
  const dtau = readFinite(given.dtau, 'dtau');
  if (dtau <= 0) throw invalidArgument('dtau', 'positive', dtau);
  const coupling = readFinite(given.nu, 'nu') * readChoice(given.spin, 'spin', [1, -1]);
  const field = toRealMatrix(given.field, 'field');
  if (field.rows === 0 || field.cols !== kinetic.rows) {
    throw new EigenforgeError(
      'DIMENSION_MISMATCH',
      `field must have one row of ${kinetic.rows} values for each slice, but is ${shapeOf(field)}`,
    );
  }
  return { name: 'greensFromField', args: { kinetic, dtau, coupling, field }, order: kinetic.rows };
}

function* stratify(factors: AuxiliaryFieldFactors | MatrixFactors, options?: GreensOptions): Operation<GreensFunction> {
  const method = readChoice(options?.method ?? 'prepivoted', 'method', ['prepivoted', 'pivoted']);
  if (!isRecord(factors)) throw invalidArgument('factors', `{ ${FIELD_KEYS.join(', ')} } or { matrices }`, factors);
  const { name, args, order } = factors.matrices === undefined ? readFieldFactors(factors) : readMatrixFactors(factors);
  requireMemory(WORKING_MATRICES * order ** 2, `a Green's function of order ${order}`);
  const g = new Matrix(order, order);
  const { logAbsDet, sign, hasDigits } = yield* native<Omit<GreensFunction, 'g'> & { hasDigits: boolean }>(name, {
    ...args,
    method,
    g,
  });
  if (!hasDigits) {
    warnOfNoDigits(
      "I + B_L...B_1 is nearly singular, or later factors undo earlier ones, so no digit of the Green's function is assured",
    );
  }
  return { g, logAbsDet, sign };
}

/**
 * G = (I + B_L ⋯ B_1)⁻¹ with its determinant, stable however far the scales of the product spread.
 * @example greensFunction({ matrices: [[[2]], [[3]]] }).g.get(0, 0); // 1 / 7
 */
export const greensFunction = syncForm(stratify, 1, OPTION_KEYS);

/** `greensFunction` off the event loop. Progress counts slices. */
export const greensFunctionAsync = promiseForm(stratify, 1, OPTION_KEYS);

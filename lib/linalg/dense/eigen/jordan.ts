import { EigenforgeError } from '../../../core/error.js';
import { type Complex, shapeOf } from '../../../core/matrix.js';
import { type MatrixLike, requireSquare, toDense } from '../../../core/operand.js';
import { native, type Operation, promiseForm, syncForm } from '../../../core/operation.js';
import { invalidArgument } from '../../../core/validate.js';

export interface JordanOptions {
  /** Singular values up to this fraction of the Frobenius norm of A count as zero. Default 1e-12. */
  tolerance?: number;
}

export interface JordanCluster {
  /** The mean of the computed eigenvalues, which is far more accurate than any one of them. */
  value: Complex;
  multiplicity: number;
  /** The sizes of the Jordan blocks, descending. */
  blocks: number[];
  /** The singular values on either side of its closest rank decisions, in the units of `tolerance`. */
  largestDropped: number;
  smallestKept: number;
}

export interface JordanReport {
  method: string;
  tolerance: number;
  /** The size of all that was counted as zero, in the units of `tolerance`. */
  distance: number;
  /** Whether every decision was a factor of 10 from the tolerance, and the clusters stand apart. */
  clear: boolean;
  warnings: string[];
}

export interface JordanStructure {
  /** Ascending by real part and then by imaginary part. */
  clusters: JordanCluster[];
  report: JordanReport;
}

type NativeCluster = Omit<JordanCluster, 'multiplicity'> & { distance: number; wasSplit: boolean };

const KEYS = ['tolerance'];
const DEFAULT_TOLERANCE = 1e-12;
/** Below this, rounding makes the decisions. */
const LEAST_TOLERANCE = 1e-16;
const CLEAR_MARGIN = 10;
/** One block of order n takes n singular value decompositions. */
const LARGEST_ORDER = 500;

function doubtsAbout(clusters: readonly NativeCluster[], tolerance: number): string[] {
  const warnings = clusters
    .filter((cluster) => Math.min(tolerance / cluster.largestDropped, cluster.smallestKept / tolerance) < CLEAR_MARGIN)
    .map(
      ({ value: { re, im }, largestDropped, smallestKept }) =>
        `a rank decision at ${re.toPrecision(6)}${im < 0 ? '' : '+'}${im.toPrecision(6)}i was close: ${largestDropped.toPrecision(2)} counted as zero and ${smallestKept.toPrecision(2)} did not`,
    );
  const split = clusters.filter(({ wasSplit }) => wasSplit).length;
  if (split > 0)
    warnings.push(`${split} clusters are listed apart, though a change within the tolerance may join some`);
  return warnings;
}

function* findStructure(input: MatrixLike, options: JordanOptions = {}): Operation<JordanStructure> {
  const a = requireSquare(toDense(input, 'a'), 'a');
  const { tolerance = DEFAULT_TOLERANCE } = options;
  if (typeof tolerance !== 'number' || !(tolerance >= LEAST_TOLERANCE && tolerance < 1)) {
    throw invalidArgument('tolerance', `a number from ${LEAST_TOLERANCE} to below 1`, tolerance);
  }
  if (a.rows > LARGEST_ORDER) {
    throw new EigenforgeError(
      'TOO_LARGE',
      `a is ${shapeOf(a)}, but the Jordan structure is limited to order ${LARGEST_ORDER}; pass a diagonal block of its Schur form`,
    );
  }
  const found = yield* native<NativeCluster[]>('jordanStructure', { complex: a.isComplex, a, tolerance });
  found.sort((x, y) => x.value.re - y.value.re || x.value.im - y.value.im);
  const warnings = doubtsAbout(found, tolerance);
  return {
    clusters: found.map(({ value, blocks, largestDropped, smallestKept }) => ({
      value,
      multiplicity: blocks.reduce((sum, size) => sum + size),
      blocks,
      largestDropped,
      smallestKept,
    })),
    report: {
      method: 'staircase',
      tolerance,
      distance: Math.hypot(...found.map(({ distance }) => distance)),
      clear: warnings.length === 0,
      warnings,
    },
  };
}

/**
 * The eigenvalues and Jordan block sizes of a matrix within about `tolerance` of A.
 * @example jordanStructure([[3, 1], [-1, 1]]).clusters[0].blocks; // [2]
 */
export const jordanStructure = syncForm(findStructure, 1, KEYS);
export const jordanStructureAsync = promiseForm(findStructure, 1, KEYS);

// Givens rotations and Householder reflectors.
import { type AnyMatrix, cloneMatrix, zerosLike } from '../../../core/matrix.js';
import { type ScalarOf, shapedLike, toColumn, toRightHandSides, unifyScalars } from '../../../core/operand.js';
import { callNative } from '../../../core/operation.js';
import { invalidArgument } from '../../../core/validate.js';
import { matmul } from '../matmul.js';
import { fromFunction } from './construct.js';
import {
  type AnyVector,
  asVector,
  type MatrixOrVector,
  type Scalar,
  type ShapedLike,
  scalarMatrix,
  toMatrixOrColumn,
  type VectorOf,
} from './shapes.js';
import { readIndex, slice } from './slice.js';

/** G = [[c, s], [−s̄, c]] with G [a, b] = [r, 0]. */
export interface GivensRotation<Entry extends Scalar = number> {
  /** Real and not negative. */
  c: number;
  s: Entry;
  r: Entry;
  /** A copy of a matrix or vector with rows i and j rotated; by default rows 0 and 1. */
  apply<A extends MatrixOrVector>(a: A, i?: number, j?: number): ShapedLike<A, Entry>;
}

function rotateRows(rotation: AnyMatrix, given: unknown, i: number, j: number): AnyMatrix {
  const [g, a] = unifyScalars(rotation, toMatrixOrColumn(given, 'a'));
  const rows = [readIndex(i, 'i', a.rows), readIndex(j, 'j', a.rows)];
  if (rows[0] === rows[1]) throw invalidArgument('j', 'another row than i', j);
  const rotated = matmul(g, slice(a, { rows }));
  const result = cloneMatrix(a);
  for (const [k, top] of rows.entries())
    callNative('copyBlock', { complex: a.isComplex, a: slice(rotated, { rows: k }), top, left: 0, result });
  return result;
}

/**
 * The rotation that zeroes b against a.
 * @example givens(3, 4); // c = 0.6, s = 0.8, r = 5
 */
export function givens<A extends Scalar, B extends Scalar>(a: A, b: B): GivensRotation<ScalarOf<A, B>> {
  scalarMatrix(a, 'a');
  scalarMatrix(b, 'b');
  const pair = toColumn([a, b], 'a');
  const { c, s, r } = callNative<{ c: number; s: Scalar; r: Scalar }>('givensRotation', {
    complex: pair.isComplex,
    pair,
  });
  const entries = [c, s, typeof s === 'number' ? -s : { re: -s.re, im: s.im }, c];
  const g: AnyMatrix = fromFunction(2, 2, (i, j) => entries[2 * i + j]);
  const apply = (target: unknown, i = 0, j = 1): unknown => shapedLike(target, rotateRows(g, target, i, j));
  return { c, s, r, apply } as never;
}

/** H = I − τ v vᴴ with H x = β e₀. H is Hermitian and its own inverse. */
export interface HouseholderReflector<Entry extends Scalar = number> {
  /** Its first entry is 1. */
  v: VectorOf<Entry>;
  /** From 1 to 2, or 0 if x is already a multiple of e₀. */
  tau: number;
  beta: Entry;
  /** H A, without forming H. */
  apply<A extends MatrixOrVector>(a: A): ShapedLike<A, Entry>;
}

/**
 * The reflector that zeroes all of x but its first entry.
 * @example householder([3, 4]).beta; // -5
 */
export function householder<X extends AnyVector>(given: X): HouseholderReflector<ScalarOf<X>> {
  const x = toColumn(given, 'x');
  if (x.rows === 0) throw invalidArgument('x', 'a vector with at least one entry', given);
  const direction = zerosLike(x, x.rows, 1);
  const { tau, beta } = callNative<{ tau: number; beta: Scalar }>('householderReflector', {
    complex: x.isComplex,
    x,
    v: direction,
  });
  const apply = (target: unknown): unknown => {
    const [v, a] = unifyScalars(direction, toRightHandSides(target, 'a', { rows: x.rows, cols: x.rows }));
    const result = zerosLike(a, a.rows, a.cols);
    callNative('reflect', { complex: a.isComplex, v, tau, a, result });
    return shapedLike(target, result);
  };
  return { v: asVector(direction), tau, beta, apply } as never;
}

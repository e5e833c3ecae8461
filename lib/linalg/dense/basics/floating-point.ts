// IEEE 754 double precision.
import { ROUNDOFF } from '../../../core/report.js';
import { invalidArgument } from '../../../core/validate.js';

export const machine = Object.freeze({
  /** u = 2⁻⁵³, the largest relative error of rounding. */
  unitRoundoff: ROUNDOFF,
  /** 2u, the spacing of doubles at 1. */
  epsilon: Number.EPSILON,
  significandBits: 53,
  largest: Number.MAX_VALUE,
  smallestNormal: 2.2250738585072014e-308,
  smallestSubnormal: Number.MIN_VALUE,
});

const value = new Float64Array(1);
const bits = new BigInt64Array(value.buffer);

function readNumber(x: unknown): number {
  if (typeof x !== 'number' || Number.isNaN(x)) throw invalidArgument('x', 'a number', x);
  return x;
}

/** The least double above x. Infinity follows the largest, and itself. */
export function nextUp(x: number): number {
  if (readNumber(x) === Infinity) return x;
  if (x === 0) return Number.MIN_VALUE;
  // Doubles of one sign are ordered as their bits are.
  value[0] = x;
  bits[0] += x > 0 ? 1n : -1n;
  return value[0];
}

/** The greatest double below x. */
export function nextDown(x: number): number {
  return -nextUp(-readNumber(x));
}

/** The value of the last bit of x: the gap from |x| to the next double. Infinity for an infinite x. */
export function ulp(x: number): number {
  const size = Math.abs(readNumber(x));
  return size >= Number.MAX_VALUE ? size - nextDown(size) : nextUp(size) - size;
}

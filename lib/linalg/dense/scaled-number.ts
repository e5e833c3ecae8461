import type { Complex } from '../../core/matrix.js';

/** (re + i im) · 2^exponent, as the addon returns a determinant. */
export interface ScaledNumber extends Complex {
  exponent: number;
}

/** The value is sign · exp(logAbsDet). The sign has modulus 1, or is 0 with logAbsDet = −Infinity. */
export interface LogDeterminant<Scalar = number> {
  logAbsDet: number;
  sign: Scalar;
}

/** x · 2^exponent, in two steps so that neither power leaves the range. */
export function shifted(x: number, exponent: number): number {
  const half = Math.trunc(Math.max(-2040, Math.min(2040, exponent)) / 2);
  return x * 2 ** half * 2 ** Math.max(-1020, Math.min(1020, exponent - half));
}

export function logarithmOf<Scalar>({ re, im, exponent }: ScaledNumber, isComplex: boolean): LogDeterminant<Scalar> {
  const modulus = Math.hypot(re, im);
  const sign = isComplex ? { re: re / (modulus || 1), im: im / (modulus || 1) } : Math.sign(re) + 0;
  return { logAbsDet: Math.log(modulus) + exponent * Math.LN2, sign: sign as Scalar };
}

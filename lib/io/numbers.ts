// Numbers as text. `Number` alone would take '', '0x10' and '1e999', and refuse '1D0' and 'inf'.
import type { Complex } from '../core/matrix.js';
import { describe } from '../core/validate.js';

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const NOT_FINITE = /^([+-]?)(?:(nan)|inf|infinity|∞)$/i;
/** The minus sign, and the dashes that word processors put in its place. */
const MINUS = /[\u2212\u2010-\u2013\ufe63\uff0d]/g;

/** Undefined for anything but a number, and for a number beyond the range of a double. */
export function parseReal(text: string): number | undefined {
  let plain = text;
  if (!PLAIN.test(plain)) {
    // Fortran writes 1.0D+00, and drops the letter before an exponent of three digits.
    plain = text
      .replace(MINUS, '-')
      .replace(/(?<=[\d.])[dDqQ](?=[+-]?\d)/, 'e')
      .replace(/^([+-]?\d?\.\d+)(?=[+-]\d{3}$)/, '$1e');
    const special = NOT_FINITE.exec(plain);
    if (special) return special[2] ? Number.NaN : Number(`${special[1]}Infinity`);
    if (!PLAIN.test(plain)) return undefined;
  }
  const value = Number(plain);
  return Number.isFinite(value) ? value : undefined;
}

function complexOf(realPart: string, imaginaryPart: string): Complex | undefined {
  const [re, im] = [parseReal(realPart.trim()), parseReal(imaginaryPart.trim())];
  return re === undefined || im === undefined ? undefined : { re, im };
}

/** 1+2i, 1 + 2im, 2j, 1-i, NumPy's (1+2j) and Fortran's (1,2). A lone i may be a heading. */
export function parseComplex(text: string): Complex | undefined {
  const isBracketed = text.startsWith('(') && text.endsWith(')');
  const inner = (isBracketed ? text.slice(1, -1).trim() : text).replace(MINUS, '-');
  const unit = /(?:[ij]|im)$/i.exec(inner);
  if (!unit) {
    const parts = inner.split(',', 3);
    return isBracketed && parts.length === 2 ? complexOf(parts[0], parts[1]) : undefined;
  }
  const sum = inner
    .slice(0, unit.index)
    .replace(/ ([+-]) /, '$1')
    .replace(/(?<![eEdD])[+-]$/, (sign) => `${sign}1`);
  if (/\s/.test(sum)) return undefined;
  const sign = sum.search(/(?<=[^eEdD])[+-]/);
  return sign < 0 ? complexOf('0', sum) : complexOf(sum.slice(0, sign), sum.slice(sign).replace('+-', '-'));
}

/** Why `parseReal` refused. */
export function notANumber(text: string): string {
  if (text === 'i' || text === 'j') return `'${text}' is not a number (the imaginary unit is 1${text})`;
  return `${describe(text)} is ${PLAIN.test(text) ? 'beyond the range of a double' : 'not a number'}`;
}

export function inexactInteger(value: bigint): string | undefined {
  return BigInt(Number(value)) === value ? undefined : `a double cannot hold the integer ${value} exactly`;
}

/** The shortest digits that read back as the same double. */
export function formatReal(value: number): string {
  if (Object.is(value, -0)) return '-0.0';
  return Math.abs(value) === Infinity ? `${value < 0 ? '-' : ''}Inf` : String(value);
}

// Every double is an integer times a power of two, so Bareiss's fraction-free elimination in BigInt
// gives the determinant of a small matrix exactly, where rounding would leave nothing of it.
import type { AnyMatrix } from '../../core/matrix.js';
import { type ScaledNumber, shifted } from './scaled-number.js';

const LARGEST_ORDER = 32;
/** The determinant's own length, which bounds every intermediate's and so the time. */
const MOST_BITS = 6000;

type Gaussian = [re: bigint, im: bigint];

const bitLength = (x: bigint): number => 4 * (x < 0n ? -x : x).toString(16).length;
const times = ([a, b]: Gaussian, [c, d]: Gaussian): Gaussian => [a * c - b * d, a * d + b * c];

/** For a quotient that is known to be whole. */
function over(z: Gaussian, [c, d]: Gaussian): Gaussian {
  const [[re, im], divisor] = d === 0n ? [z, c] : [times(z, [c, -d]), c * c + d * d];
  return [re / divisor, im / divisor];
}

/** Whole numbers and one exponent for all of them. */
function toIntegers(values: number[]): { integers: bigint[]; exponent: number } {
  const lastBits = values.map((value) => Math.floor(Math.log2(Math.abs(value))) - 53);
  const exponent = Math.min(1100, ...lastBits.filter(Number.isFinite));
  const integers = values.map((value, k) =>
    value === 0 ? 0n : BigInt(shifted(value, -lastBits[k])) << BigInt(lastBits[k] - exponent),
  );
  return { integers, exponent };
}

/** Undefined if the matrix is too large, or its entries too unlike in size. */
export function exactDeterminant(a: AnyMatrix): ScaledNumber | undefined {
  const n = a.rows;
  if (n > LARGEST_ORDER) return undefined;
  const length = a.data.length / n;
  const scaled = Array.from({ length: n }, (_, j) => toIntegers([...a.data.subarray(j * length, (j + 1) * length)]));
  if (scaled.reduce((bits, { integers }) => bits + Math.max(...integers.map(bitLength)), 0) > MOST_BITS)
    return undefined;
  const columns = scaled.map(({ integers }) =>
    Array.from(
      { length: n },
      (_, i): Gaussian => (a.isComplex ? [integers[2 * i], integers[2 * i + 1]] : [integers[i], 0n]),
    ),
  );

  let previous: Gaussian = [1n, 0n];
  let sign = 1;
  for (let k = 0; k < n; k++) {
    const chosen = columns.findIndex((column, j) => j >= k && column[k].some(Boolean));
    if (chosen < 0) return { re: 0, im: 0, exponent: 0 };
    if (chosen !== k) [columns[k], columns[chosen], sign] = [columns[chosen], columns[k], -sign];
    const pivot = columns[k];
    for (const column of columns.slice(k + 1)) {
      for (let i = k + 1; i < n; i++) {
        const [kept, removed] = [times(column[i], pivot[k]), times(pivot[i], column[k])];
        column[i] = over([kept[0] - removed[0], kept[1] - removed[1]], previous);
      }
    }
    previous = pivot[k];
  }
  const dropped = Math.max(0, ...previous.map((part) => bitLength(part) - 200));
  const [re, im] = previous.map((part) => sign * Number(part >> BigInt(dropped)));
  const size = Math.floor(Math.log2(Math.hypot(re, im)));
  return {
    re: re / 2 ** size,
    im: im / 2 ** size + 0,
    exponent: scaled.reduce((sum, { exponent }) => sum + exponent, dropped + size),
  };
}

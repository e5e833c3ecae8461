// Interval arithmetic. JavaScript only rounds to nearest, so each operation also finds the sign of
// its rounding error, and steps outward where that is on the wrong side.
import { EigenforgeError } from '../../../core/error.js';
import { invalidArgument, readFinite } from '../../../core/validate.js';
import { nextDown, nextUp } from './floating-point.js';
import { overflowError } from './shapes.js';

type Ends = [lower: number, upper: number];

/** `error` has the sign of the exact value minus the rounded one, and is NaN if that is unknown. */
function enclose(rounded: number, error: number): Ends {
  return [error >= 0 ? rounded : nextDown(rounded), error <= 0 ? rounded : nextUp(rounded)];
}

/** Two halves of 26 bits, whose products are exact. */
function split(x: number): [number, number] {
  const scaled = (2 ** 27 + 1) * x;
  const high = scaled - (scaled - x);
  return [high, x - high];
}

/** The sign of x y − z, for z near x y, by Dekker's product. NaN where that could leave the range. */
function productExcess(x: number, y: number, z: number): number {
  const product = x * y;
  if (![x, y, product].every((factor) => Math.abs(factor) > 1e-280 && Math.abs(factor) < 1e280)) return Number.NaN;
  const [[xHigh, xLow], [yHigh, yLow]] = [split(x), split(y)];
  return product - z + (xHigh * yHigh - product + xHigh * yLow + xLow * yHigh + xLow * yLow);
}

function sum(x: number, y: number): Ends {
  const rounded = x + y;
  return enclose(rounded, Math.abs(x) > Math.abs(y) ? y - (rounded - x) : x - (rounded - y));
}

function product(x: number, y: number): Ends {
  return x === 0 || y === 0 ? [0, 0] : enclose(x * y, productExcess(x, y, x * y));
}

function quotient(x: number, y: number): Ends {
  return x === 0 ? [0, 0] : enclose(x / y, -Math.sign(y) * productExcess(x / y, y, x));
}

function root(x: number): Ends {
  const rounded = Math.sqrt(x);
  return x === 0 ? [0, 0] : enclose(rounded, -productExcess(rounded, rounded, x));
}

function between(lower: number, upper: number): Interval {
  if (lower === -Infinity || upper === Infinity) throw overflowError('an end of the interval');
  return new Interval(lower, upper);
}

/** Products and quotients are monotonic in each operand, so their extremes are at the corners. */
function overCorners(x: Interval, y: Interval, operation: (x: number, y: number) => Ends): Interval {
  const ends = [x.lower, x.upper].flatMap((first) => [...operation(first, y.lower), ...operation(first, y.upper)]);
  return between(Math.min(...ends), Math.max(...ends));
}

function toInterval(value: unknown): Interval {
  if (value instanceof Interval) return value;
  if (!Number.isFinite(value)) throw invalidArgument('the operand', 'an Interval or a finite number', value);
  return new Interval(value as number);
}

/**
 * The real numbers from `lower` to `upper`, both finite. The result of an operation contains its
 * exact result for any numbers of its operands.
 * @example new Interval(1).divide(3).multiply(3).contains(1); // true
 */
export class Interval {
  readonly lower: number;
  readonly upper: number;

  constructor(lower: number, upper: number = lower) {
    // Adding zero turns −0 into 0.
    this.lower = readFinite(lower, 'lower') + 0;
    this.upper = readFinite(upper, 'upper') + 0;
    if (upper < lower) throw invalidArgument('upper', `at least lower, ${lower}`, upper);
  }

  /** Contains every number that rounds to x, such as the decimal 0.1 for the double 0.1. */
  static around(x: number): Interval {
    return between(...enclose(readFinite(x, 'x'), Number.NaN));
  }

  get midpoint(): number {
    const total = this.lower + this.upper;
    return Number.isFinite(total) ? total / 2 : this.lower / 2 + this.upper / 2;
  }

  /** The distance from the midpoint to the farther end, rounded up. */
  get radius(): number {
    return Math.max(sum(this.upper, -this.midpoint)[1], sum(this.midpoint, -this.lower)[1]);
  }

  contains(other: Interval | number): boolean {
    const { lower, upper } = toInterval(other);
    return this.lower <= lower && upper <= this.upper;
  }

  add(other: Interval | number): Interval {
    const { lower, upper } = toInterval(other);
    return between(sum(this.lower, lower)[0], sum(this.upper, upper)[1]);
  }

  subtract(other: Interval | number): Interval {
    const { lower, upper } = toInterval(other);
    return this.add(new Interval(-upper, -lower));
  }

  multiply(other: Interval | number): Interval {
    return overCorners(this, toInterval(other), product);
  }

  divide(other: Interval | number): Interval {
    const divisor = toInterval(other);
    if (divisor.contains(0))
      throw new EigenforgeError('INVALID_ARGUMENT', `the divisor ${divisor} contains 0, so the quotient is unbounded`);
    return overCorners(this, divisor, quotient);
  }

  sqrt(): Interval {
    if (this.lower < 0)
      throw new EigenforgeError('INVALID_ARGUMENT', `${this} contains negative numbers, which have no real root`);
    return between(root(this.lower)[0], root(this.upper)[1]);
  }

  toString(): string {
    return `[${this.lower}, ${this.upper}]`;
  }
}

// Doubles as exact BigInt multiples of 2^−1074, and products as multiples of 2^−2148.
export const ONE = 1n << 1074n;

export function exact(x) {
  const bits = new BigUint64Array(Float64Array.of(Math.abs(x)).buffer)[0];
  const [exponent, fraction] = [bits >> 52n, BigInt.asUintN(52, bits)];
  const size = exponent === 0n ? fraction : (fraction + (1n << 52n)) << (exponent - 1n);
  return x < 0 ? -size : size;
}

/** The double nearest to n 2^−2148, by way of its exact decimal expansion. */
export const nearest = (n) => Number(`${n * FIVE_POWER}e-2148`);
const FIVE_POWER = 5n ** 2148n;

export const exactDotOf = (x, y) => x.reduce((sum, value, k) => sum + exact(value) * exact(y[k]), 0n);

// Plain arithmetic on arrays of rows, independent of the addon.

/** A seeded stream of numbers in [-1, 1). */
export function randomSource(seed) {
  let state = BigInt(seed) + 1n;
  return () => {
    state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n);
    return Number(state >> 11n) / 2 ** 52 - 1;
  };
}

export const range = (length) => Array.from({ length }, (_, i) => i);
export const build = (rows, cols, entry) => range(rows).map((i) => range(cols).map((j) => entry(i, j)));
export const identity = (n) => build(n, n, (i, j) => (i === j ? 1 : 0));
export const transpose = (a) => build(a[0].length, a.length, (i, j) => a[j][i]);
export const mapEntries = (a, change) => a.map((row, i) => row.map((value, j) => change(value, i, j)));
export const fromColumnMajor = (data, rows) => build(rows, data.length / rows, (i, j) => data[i + j * rows]);
export const randomMatrix = (rows, cols, seed) => build(rows, cols, randomSource(seed));

export function product(a, b) {
  return a.map((row) => {
    const result = new Array(b[0].length).fill(0);
    row.forEach((factor, k) => {
      for (let j = 0; factor !== 0 && j < result.length; j++) result[j] += factor * b[k][j];
    });
    return result;
  });
}

/** NaN if any entry is, so that a comparison with it fails. */
export function maxAbs(values) {
  return Array.from(values)
    .flat()
    .reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
}

export function frobenius(values) {
  const entries = Array.from(values).flat();
  const scale = maxAbs(entries) || 1;
  return scale * Math.sqrt(entries.reduce((sum, value) => sum + (value / scale) ** 2, 0));
}

export function difference(actual, expected) {
  const [left, right] = [actual, expected].map((values) => Array.from(values).flat());
  if (left.length !== right.length) throw new Error(`${left.length} entries against ${right.length}`);
  return left.map((value, i) => value - right[i]);
}

export const relativeError = (actual, expected) => frobenius(difference(actual, expected)) / frobenius(expected);

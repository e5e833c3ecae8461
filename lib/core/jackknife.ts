/** A Monte Carlo average with one standard error. */
export interface Estimate {
  mean: number;
  error: number;
}

/** The same for each entry of an array. */
export interface ArrayEstimate {
  mean: number[];
  error: number[];
}

/**
 * The delete-one jackknife of any function of sums, such as the ratio <sO> / <s>. Each bin holds its
 * share of every sum; there must be at least two. The estimator may not keep its argument.
 */
export function jackknife(
  bins: readonly Float64Array[],
  estimator: (sums: Float64Array) => Float64Array,
): ArrayEstimate {
  const total = sumOfBins(bins);
  const mean = estimator(total);
  // Deviations are taken from the full estimate, so that a constant gives an error of zero.
  const shift = new Float64Array(mean.length);
  const squares = new Float64Array(mean.length);
  const rest = new Float64Array(total.length);
  for (const bin of bins) {
    for (let i = 0; i < total.length; i++) rest[i] = total[i] - bin[i];
    const resampled = estimator(rest);
    for (let i = 0; i < mean.length; i++) {
      const deviation = resampled[i] - mean[i];
      shift[i] += deviation;
      squares[i] += deviation * deviation;
    }
  }
  const n = bins.length;
  const error = squares.map((square, i) => Math.sqrt((Math.max(0, square - shift[i] ** 2 / n) * (n - 1)) / n));
  return { mean: Array.from(mean), error: Array.from(error) };
}

function sumOfBins(bins: readonly Float64Array[]): Float64Array {
  const total = new Float64Array(bins[0].length);
  for (const bin of bins) {
    for (let i = 0; i < total.length; i++) total[i] += bin[i];
  }
  return total;
}

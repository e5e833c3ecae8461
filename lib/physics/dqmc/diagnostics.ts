// What a run says about itself, and every reason to distrust its error bars.
import { warnOfNoDigits } from '../../core/error.js';
import type { Estimate } from '../../core/jackknife.js';
import { estimateScalars } from './observables.js';
import type { HubbardSetup } from './parameters.js';
import type { ChainSummary, Samples } from './samples.js';
import type { HubbardObservables, HubbardReport } from './types.js';

const LEAST_TRUSTED_BINS = 8;
const LEAST_TRUSTED_PARTS = 4;
const ALLOWED_DRIFT_FAILURES = 0.01;
/** Below this an error is rounding, as for the density at half filling. */
const ROUNDING_LEVEL = 1e-10;

function signWarning({ mean, error }: Estimate): string | undefined {
  if (Math.abs(mean) > 3 * error) return undefined;
  return warnOfNoDigits(
    `the average sign, ${mean.toPrecision(2)} ± ${error.toPrecision(2)}, is within three errors of zero, so the other observables and their errors mean nothing; raise sweeps or lower beta`,
  );
}

/**
 * Joining p independent parts into a bin leaves the variance of the mean as it is; joining fully
 * correlated ones multiplies it by p. Past p / 2, the bins themselves are not independent.
 */
function binningWarning(samples: Samples, setup: HubbardSetup, partsPerBin: number): string | undefined {
  const { U, bins, chains, sweeps } = setup.parameters;
  if (U === 0) return undefined;
  if (bins * chains < LEAST_TRUSTED_BINS)
    return `${bins * chains} bins give only rough error bars; use ${LEAST_TRUSTED_BINS} or more in all`;
  if (partsPerBin < LEAST_TRUSTED_PARTS) {
    return `${sweeps} sweeps in ${bins} bins are too few to check for autocorrelation, so errors may be too small; raise sweeps`;
  }
  const ofParts: Record<string, Estimate> = estimateScalars(samples, setup, 1);
  const correlated = Object.entries(estimateScalars(samples, setup, partsPerBin))
    .filter(([name, { error }]) => error > ROUNDING_LEVEL && (error / ofParts[name].error) ** 2 > partsPerBin / 2)
    .map(([name]) => name);
  if (correlated.length === 0) return undefined;
  return `the errors of ${correlated.join(', ')} still grow with the length of a bin, so they are too small; raise sweeps and warmup`;
}

function driftWarning(
  { withinTolerance, max, wrongSigns }: HubbardReport['drift'],
  interval: number,
): string | undefined {
  if (withinTolerance >= 1 - ALLOWED_DRIFT_FAILURES) return undefined;
  const remedy =
    interval > 1 ? 'lower algorithm.stabilizationInterval' : 'lower dtau or raise algorithm.driftTolerance';
  return `${(100 * (1 - withinTolerance)).toFixed(1)}% of the drift checks failed (the worst by ${max.toPrecision(2)}, and ${wrongSigns} by their sign), which can bias the sampling; ${remedy}`;
}

export function buildReport(
  samples: Samples,
  setup: HubbardSetup,
  observables: HubbardObservables,
  partsPerBin: number,
): HubbardReport {
  const { chains, kineticStep, spinSymmetry, updateBlock } = samples;
  const total = (key: keyof ChainSummary): number => chains.reduce((sum, chain) => sum + chain[key], 0);
  const checks = total('driftChecks');
  const drift = {
    checks,
    mean: total('driftSum') / checks,
    max: chains.reduce((largest, chain) => Math.max(largest, chain.largestDrift), 0),
    withinTolerance: 1 - total('driftFailures') / checks,
    wrongSigns: total('wrongSigns'),
  };
  const stabilizationInterval = chains.reduce((shortest, chain) => Math.min(shortest, chain.interval), Infinity);
  return {
    sites: setup.sites,
    slices: setup.slices,
    kineticStep,
    spinSymmetry,
    updateBlock,
    stabilizationInterval,
    acceptanceRate: total('proposed') > 0 ? total('accepted') / total('proposed') : null,
    drift,
    warnings: [
      signWarning(observables.sign),
      binningWarning(samples, setup, partsPerBin),
      driftWarning(drift, stabilizationInterval),
    ].filter((warning) => warning !== undefined),
  };
}

// From sign-weighted sums to observables. Each is a function of <sO> / <s>, and the jackknife
// resamples that whole function: an average of per-bin ratios would be biased.
import { type ArrayEstimate, type Estimate, jackknife } from '../../core/jackknife.js';
import type { HubbardSetup } from './parameters.js';
import { type Samples, SCALAR_SUMS } from './samples.js';
import type { HubbardObservables } from './types.js';

/** Where each scalar sum stands in a bin. The correlations follow them. */
const AT = Object.fromEntries(SCALAR_SUMS.map((name, index) => [name, index])) as Record<
  (typeof SCALAR_SUMS)[number],
  number
>;

/**
 * Signs can cancel exactly. The sum is then taken as one measurement's worth, which keeps every
 * estimate finite; the report says that they mean nothing.
 */
function signSum(sums: Float64Array, slices: number): number {
  return Math.abs(sums[AT.sign]) < 0.5 / slices ? 1 / slices : sums[AT.sign];
}

function binScalars({ scalars }: Samples, partsPerBin: number): Float64Array[] {
  const count = scalars.sweeps.length / partsPerBin;
  const width = SCALAR_SUMS.length;
  const sums = new Float64Array(count * width);
  for (const [at, name] of SCALAR_SUMS.entries()) {
    for (const [part, value] of scalars[name].entries()) sums[Math.floor(part / partsPerBin) * width + at] += value;
  }
  return Array.from({ length: count }, (_, bin) => sums.subarray(bin * width, (bin + 1) * width));
}

function estimateNamed<Name extends string>(
  bins: Float64Array[],
  formulas: (sums: Float64Array) => Record<Name, number>,
): Record<Name, Estimate> {
  const names = Object.keys(formulas(bins[0]));
  const { mean, error } = jackknife(bins, (sums) => Float64Array.from(Object.values(formulas(sums))));
  return Object.fromEntries(names.map((name, i) => [name, { mean: mean[i], error: error[i] }])) as Record<
    Name,
    Estimate
  >;
}

type LocalObservables = Pick<
  HubbardObservables,
  | 'sign'
  | 'density'
  | 'doubleOccupancy'
  | 'localMoment'
  | 'kineticEnergy'
  | 'potentialEnergy'
  | 'totalEnergy'
  | 'spinStructureFactor'
>;

/** The observables that need scalar sums alone, from bins of `partsPerBin` parts. */
export function estimateScalars(
  samples: Samples,
  { parameters, slices }: HubbardSetup,
  partsPerBin: number,
): LocalObservables {
  const { spinStructureFactor, ...always } = estimateNamed(binScalars(samples, partsPerBin), (sums) => {
    const average = (index: number): number => sums[index] / signSum(sums, slices);
    const density = average(AT.density);
    const doubleOccupancy = average(AT.doubleOccupancy);
    const kineticEnergy = average(AT.kineticEnergy);
    const potentialEnergy = parameters.U * (doubleOccupancy - density / 2 + 1 / 4);
    return {
      sign: sums[AT.sign] / sums[AT.sweeps],
      density,
      doubleOccupancy,
      localMoment: density - 2 * doubleOccupancy,
      kineticEnergy,
      potentialEnergy,
      totalEnergy: kineticEnergy + potentialEnergy,
      spinStructureFactor: average(AT.staggeredSpin),
    };
  });
  return samples.sublatticeSigns.length > 0 ? { ...always, spinStructureFactor } : always;
}

/** The arrays of one bin, in the addon's order. */
const ARRAYS = { greens: 0, spin: 1, charge: 2, greensByMomentum: 3, spinByMomentum: 4, chargeByMomentum: 5 } as const;

export function estimateObservables(samples: Samples, setup: HubbardSetup, partsPerBin: number): HubbardObservables {
  const { sites, slices } = setup;
  const periodic = setup.parameters.lattice.kind !== 'custom';
  const classes = periodic ? sites : sites ** 2;
  const scalarBins = binScalars(samples, partsPerBin);
  const binLength = samples.correlations.length / scalarBins.length;
  const arrayOf = (bin: number, array: number): Float64Array =>
    samples.correlations.subarray(bin * binLength + array * classes).subarray(0, classes);

  // <n_i> enters the connected correlations. With translation symmetry it is the density.
  const densityAt = SCALAR_SUMS.length;
  const heads = scalarBins.map((scalars, bin) => {
    const greens = arrayOf(bin, ARRAYS.greens);
    const siteDensity = (i: number): number => 2 * (scalars[AT.sign] - greens[periodic ? 0 : i * (sites + 1)]);
    return Float64Array.from([...scalars, ...Array.from({ length: sites }, (_, i) => siteDensity(i))]);
  });
  const densities = (sums: Float64Array): Float64Array =>
    sums.subarray(densityAt, densityAt + sites).map((sum) => sum / signSum(sums, slices));

  const estimateArray = (
    array: number,
    finish?: (value: number, index: number, n: Float64Array) => number,
  ): ArrayEstimate => {
    const bins = heads.map((head, bin) => {
      const joined = new Float64Array(head.length + classes);
      joined.set(head);
      joined.set(arrayOf(bin, array), head.length);
      return joined;
    });
    return jackknife(bins, (sums) => {
      const n = densities(sums);
      const sign = signSum(sums, slices);
      return sums.subarray(densityAt + sites).map((sum, index) => (finish ? finish(sum / sign, index, n) : sum / sign));
    });
  };

  const signs = samples.sublatticeSigns;
  return {
    ...estimateScalars(samples, setup, partsPerBin),
    ...(signs.length > 0 &&
      estimateNamed(heads, (sums) => {
        const staggeredDensity = densities(sums).reduce((total, n, i) => total + signs[i] * n, 0);
        return {
          chargeStructureFactor: sums[AT.staggeredCharge] / signSum(sums, slices) - staggeredDensity ** 2 / sites,
        };
      })),
    greensFunction: estimateArray(ARRAYS.greens),
    spinCorrelation: estimateArray(ARRAYS.spin),
    chargeCorrelation: estimateArray(
      ARRAYS.charge,
      (value, pair, n) => value - n[pair % sites] * n[Math.floor(pair / sites)],
    ),
    ...(periodic && {
      momentumDistribution: estimateArray(ARRAYS.greensByMomentum, (value) => 1 - value),
      spinStructureFactorByMomentum: estimateArray(ARRAYS.spinByMomentum),
      chargeStructureFactorByMomentum: estimateArray(ARRAYS.chargeByMomentum, (value, q, n) =>
        q === 0 ? value - sites * n[0] ** 2 : value,
      ),
    }),
  };
}

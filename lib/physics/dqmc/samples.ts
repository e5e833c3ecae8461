import type { HubbardReport } from './types.js';

export interface ChainSummary {
  proposed: number;
  accepted: number;
  interval: number;
  driftChecks: number;
  driftFailures: number;
  wrongSigns: number;
  driftSum: number;
  largestDrift: number;
}

export const SCALAR_SUMS = [
  'sweeps',
  'sign',
  'density',
  'doubleOccupancy',
  'kineticEnergy',
  'staggeredSpin',
  'staggeredCharge',
] as const;

/** What the addon returns: SimulationResult in native/physics/dqmc/simulation.hpp. */
export interface Samples extends Pick<HubbardReport, 'spinSymmetry' | 'kineticStep' | 'updateBlock'> {
  /** Empty unless the lattice is bipartite. */
  sublatticeSigns: Float64Array;
  chains: ChainSummary[];
  /** One entry for each part of each bin. */
  scalars: Record<(typeof SCALAR_SUMS)[number], Float64Array>;
  /** For each bin: G, spin and charge by class of pairs and, on a periodic lattice, their transforms. */
  correlations: Float64Array;
}

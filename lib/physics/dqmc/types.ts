import type { ArrayEstimate, Estimate } from '../../core/jackknife.js';
import type { JobOptions } from '../../core/operation.js';
import type { Lattice, ResolvedLattice } from '../lattice/lattice.js';

/** H = −t Σ c†c + U Σ (n↑ − ½)(n↓ − ½) − mu Σ n. */
export interface HubbardParameters {
  lattice: Lattice;
  /** Default 1. */
  t?: number;
  /** Positive is repulsive. */
  U: number;
  /** Default 0, which is half filling on a bipartite lattice. */
  mu?: number;
  beta: number;
  /** beta / dtau must be whole. Default 0.1. */
  dtau?: number;
  /** Unmeasured sweeps of each chain. A sweep visits every field once. Default 200. */
  warmup?: number;
  /** Measured sweeps of each chain. Default 2000. */
  sweeps?: number;
  /** Independent Markov chains, one to a thread. Default 1. */
  chains?: number;
  /** Jackknife bins of each chain. Default: enough for 32 in all. */
  bins?: number;
  /** Default: a random one, which the result records. */
  seed?: number;
  algorithm?: HubbardAlgorithm;
}

/** These change the speed and the rounding. Only an interval long enough to fail the drift checks does more. */
export interface HubbardAlgorithm {
  /** `'auto'` (default) takes the exact Kronecker step where the lattice has one. */
  kineticStep?: 'auto' | 'dense';
  /** Compute one spin where the other follows from it. Default true. */
  useSpinSymmetry?: boolean;
  /** Sites in one submatrix update. Default `'auto'`. */
  updateBlock?: number | 'auto';
  /** Slices between recomputations of G. `'auto'` (default) shrinks as the drift checks demand. */
  stabilizationInterval?: number | 'auto';
  /** The largest |wrapped G − recomputed G| that passes a drift check. Default 1e-6. */
  driftTolerance?: number;
}

export interface SimulationOptions extends JobOptions {
  /** The most chains that run at once. It does not change the result. Default: as configured. */
  threads?: number;
}

/** With every default filled in. Passing these back repeats the run. */
export interface ResolvedHubbardParameters extends Required<Omit<HubbardParameters, 'lattice' | 'algorithm'>> {
  lattice: ResolvedLattice;
  algorithm: Required<HubbardAlgorithm>;
}

/**
 * Scalars are per site; docs/dqmc.md gives each formula. On a chain or rectangle an array's index is
 * x + Lx·y, for the displacement (x, y) or the momentum 2π(x/Lx, y/Ly). On a custom lattice it is
 * i + N·j, for the pair of sites (i, j).
 */
export interface HubbardObservables {
  sign: Estimate;
  density: Estimate;
  doubleOccupancy: Estimate;
  localMoment: Estimate;
  kineticEnergy: Estimate;
  /** U ⟨(n↑ − ½)(n↓ − ½)⟩. */
  potentialEnergy: Estimate;
  /** Kinetic plus potential, without the term in mu. */
  totalEnergy: Estimate;
  /** Staggered, that is at (π, π). Only on bipartite lattices. */
  spinStructureFactor?: Estimate;
  chargeStructureFactor?: Estimate;
  /** ⟨cᵢ c†ⱼ⟩, averaged over spins. */
  greensFunction: ArrayEstimate;
  /** ⟨(n↑ − n↓)ᵢ (n↑ − n↓)ⱼ⟩. */
  spinCorrelation: ArrayEstimate;
  /** ⟨nᵢ nⱼ⟩ − ⟨nᵢ⟩⟨nⱼ⟩. */
  chargeCorrelation: ArrayEstimate;
  /** n(k) of one spin. This and the next two are absent on a custom lattice. */
  momentumDistribution?: ArrayEstimate;
  spinStructureFactorByMomentum?: ArrayEstimate;
  chargeStructureFactorByMomentum?: ArrayEstimate;
}

export interface HubbardReport {
  sites: number;
  slices: number;
  kineticStep: 'kronecker' | 'dense';
  /** Why one spin was enough, if it was. */
  spinSymmetry: 'none' | 'particle-hole' | 'equal-spins';
  updateBlock: number;
  /** The shortest that any chain ended with. */
  stabilizationInterval: number;
  /** Null at U = 0, where there is no field to flip. */
  acceptanceRate: number | null;
  /** The largest entry of |wrapped G − recomputed G|, checked at every boundary of the measured sweeps. */
  drift: {
    checks: number;
    mean: number;
    max: number;
    /** The share of checks within the tolerance and with the right sign. */
    withinTolerance: number;
    wrongSigns: number;
  };
  warnings: string[];
}

/** Plain data: result.json is this object. */
export interface HubbardResult {
  format: 'eigenforge-result';
  formatVersion: 1;
  packageVersion: string;
  model: 'hubbard';
  parameters: ResolvedHubbardParameters;
  conventions: Record<string, string>;
  observables: HubbardObservables;
  report: HubbardReport;
}

export type { ArrayEstimate, Estimate } from '../../core/jackknife.js';
export type { Progress } from '../../core/operation.js';
export type { Lattice } from '../lattice/lattice.js';
export {
  type AuxiliaryFieldFactors,
  type GreensFunction,
  type GreensOptions,
  greensFunction,
  type MatrixFactors,
} from './greens-function.js';
export { simulateHubbard } from './hubbard.js';
export type {
  HubbardAlgorithm,
  HubbardObservables,
  HubbardParameters,
  HubbardReport,
  HubbardResult,
  SimulationOptions,
} from './types.js';

import { availableMemory } from '../../core/memory.js';
import { native, type Operation, promiseForm } from '../../core/operation.js';
import { packageVersion } from '../../core/package.js';
import { info, readThreads } from '../../core/settings.js';
import { buildReport } from './diagnostics.js';
import { estimateObservables } from './observables.js';
import { readHubbardParameters } from './parameters.js';
import type { Samples } from './samples.js';
import type { HubbardParameters, HubbardResult, SimulationOptions } from './types.js';

const MOST_PARTS_PER_BIN = 8;

const CONVENTIONS = {
  hamiltonian: 'H = -t sum c+_i c_j + U sum (n_up - 1/2)(n_down - 1/2) - mu sum n',
  bonds: 'each distinct pair of neighbours is one bond; a custom lattice has t * hopping[i][j]',
  trotter: 'exp(-dtau V) exp(-dtau K), measured at the slice boundary without a half step',
  energies: 'per site; potentialEnergy is U <(n_up - 1/2)(n_down - 1/2)>; none includes mu',
  correlations: 'spin is n_up - n_down; charge is connected; structure factors are (1/N) sum over pairs',
  arrays: 'index x + Lx y for displacement (x, y) or momentum 2 pi (x/Lx, y/Ly); i + N j on a custom lattice',
  errors: 'one standard error, by a jackknife of <sign O> / <sign> over the bins of all chains',
} as const;

function* simulate(given: HubbardParameters, options?: SimulationOptions): Operation<HubbardResult> {
  const threads = readThreads(options?.threads ?? info().threads);
  const setup = readHubbardParameters(given);
  const { seed, chains, warmup, sweeps, bins } = setup.parameters;
  const partsPerBin = Math.min(MOST_PARTS_PER_BIN, Math.floor(sweeps / bins));
  const samples = yield* native<Samples>('simulateHubbard', {
    ...setup.native,
    seed,
    chains,
    warmup,
    sweeps,
    bins,
    partsPerBin,
    threads,
    memoryBytes: availableMemory(),
  });
  const observables = estimateObservables(samples, setup, partsPerBin);
  return {
    format: 'eigenforge-result',
    formatVersion: 1,
    packageVersion,
    model: 'hubbard',
    parameters: setup.parameters,
    conventions: { ...CONVENTIONS },
    observables,
    report: buildReport(samples, setup, observables, partsPerBin),
  };
}

/**
 * Determinant quantum Monte Carlo for the Hubbard model. Progress counts the sweeps of all chains.
 * @example
 * const { observables } = await simulateHubbard({ lattice: { kind: 'square', size: [8, 8] }, U: 4, beta: 4 });
 * console.log(observables.doubleOccupancy); // { mean, error }
 */
export const simulateHubbard = promiseForm(simulate, 1, ['threads']);

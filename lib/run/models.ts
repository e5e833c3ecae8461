import type { SimulationOptions } from '../physics/dqmc/types.js';

/** What the result of every model has. */
export interface RunResult {
  model: string;
  parameters: object;
  observables: object;
  report: { warnings: string[] };
}

/** A model checks its own parameters, so a run file and a program get the same messages. */
type Simulate = (parameters: never, options: SimulationOptions) => Promise<RunResult>;

/** The values of `model` in a run file. Only the one that runs is loaded. */
export const MODELS: Record<string, () => Promise<Simulate>> = {
  hubbard: async () => (await import('../physics/dqmc/index.js')).simulateHubbard,
};

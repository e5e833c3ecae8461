export type { JobOptions, Progress } from './core/operation.js';
export * from './linalg/promises.js';
export { greensFunctionAsync as greensFunction } from './physics/dqmc/greens-function.js';

export type { JobOptions, Progress } from './core/operation.js';
export * from './linalg/dense/basics/promises.js';
export * from './linalg/dense/eigen/promises.js';
export { matmulAsync as matmul } from './linalg/dense/matmul.js';
export { qrAsync as qr } from './linalg/dense/qr.js';
export { greensFunctionAsync as greensFunction } from './physics/dqmc/greens-function.js';

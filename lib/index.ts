export { EigenforgeError, type ErrorCode } from './core/error.js';
export { Matrix, type MatrixLike, type Vector } from './core/matrix.js';
export { configure, type Info, info, type Kernels, type Settings } from './core/settings.js';
export { matmul } from './linalg/dense/matmul.js';
export { type QrFactorization, type QrOptions, qr, type Solution, type SolveReport } from './linalg/dense/qr.js';

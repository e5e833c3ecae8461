export { EigenforgeError, type ErrorCode } from './core/error.js';
export { type Complex, ComplexMatrix, Matrix, type Vector } from './core/matrix.js';
export type { MatrixLike, StructuredMatrix } from './core/operand.js';
export type { Conditioning, ConditionReport, Report } from './core/report.js';
export { configure, type Info, info, type Kernels, type Settings } from './core/settings.js';
export * from './linalg/dense/basics/index.js';
export * from './linalg/dense/eigen/index.js';
export { matmul } from './linalg/dense/matmul.js';
export { type QrFactorization, type QrOptions, qr, type Solution, type SolveReport } from './linalg/dense/qr.js';

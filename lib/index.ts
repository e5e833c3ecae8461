export { EigenforgeError, type ErrorCode } from './core/error.js';
export { type Complex, ComplexMatrix, Matrix, type Vector } from './core/matrix.js';
export type { MatrixLike, StructuredMatrix } from './core/operand.js';
export type { Conditioning, ConditionReport, Report } from './core/report.js';
export { configure, type Info, info, type Kernels, type Settings } from './core/settings.js';
export * from './linalg/index.js';

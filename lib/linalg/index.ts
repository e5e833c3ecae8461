export { type CauchyOptions, cauchy, hilbert } from './accurate/cauchy.js';
export { type FactoredMatrix, factored, type RankRevealingOptions, rankRevealing } from './accurate/factored.js';
export type { FactorConditions } from './accurate/factors.js';
export { vandermonde } from './accurate/vandermonde.js';
export * from './dense/basics/index.js';
export * from './dense/eigen/index.js';
export { matmul } from './dense/matmul.js';
export { type QrFactorization, type QrOptions, qr } from './dense/qr.js';
export type { LogDeterminant } from './dense/scaled-number.js';
export type { Solution, SolveOptions, SolveReport } from './dense/solution.js';
export {
  type CholeskyFactorization,
  type CholeskyOptions,
  cholesky,
  type Inertia,
  type LdlFactorization,
  type LdlOptions,
  type LuFactorization,
  type LuOptions,
  ldl,
  lu,
  type SquareSolver,
} from './dense/triangular.js';
export { det, logDet } from './determinant.js';
export { type Eigh, type EighOptions, type EighReport, eigh } from './eigh.js';
export { type FitOptions, type LstsqOptions, lstsq, type PolynomialFit, polyfit } from './lstsq.js';
export { type InverseReport, inv, pinv, type RankOptions, solve } from './solve.js';
export type { SpectrumReport } from './spectrum-report.js';
export { columnSpace, cond, nullSpace, type RankReport, rank } from './subspaces.js';
export { type Svd, type SvdOptions, svd } from './svd.js';

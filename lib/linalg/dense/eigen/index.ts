export { type Eigensystem, type EigOptions, type EigReport, eig, type GeneralizedEigensystem } from './eig.js';
export { type GeneralizedSvd, gsvd } from './gsvd.js';
export { type HessenbergForm, hessenberg } from './hessenberg.js';
export {
  type JordanCluster,
  type JordanOptions,
  type JordanReport,
  type JordanStructure,
  jordanStructure,
} from './jordan.js';
export type { PencilReport } from './pencil.js';
export { type PolynomialRoots, polyroots, type RootsReport } from './polyroots.js';
export { type QzForm, type QzOptions, qz } from './qz.js';
export { type SchurForm, type SchurOptions, schur } from './schur.js';
export type { SpectrumReport } from './spectrum.js';

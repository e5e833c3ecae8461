export type { MatrixJson } from '../../../core/matrix-json.js';
export {
  add,
  allClose,
  type ClosenessOptions,
  hadamard,
  hadamardQuotient,
  kron,
  scale,
  subtract,
} from './arithmetic.js';
export { complex, conj, imag, real } from './complex-parts.js';
export { eye, fromFunction, ones, type RandomOptions, randomMatrix, zeros } from './construct.js';
export { diag, diagonal } from './diagonal.js';
export { type GivensRotation, givens, type HouseholderReflector, householder } from './elementary.js';
export { exactDot, exactMatmul, exactSum, trace } from './exact.js';
export { machine, nextDown, nextUp, ulp } from './floating-point.js';
export { type FunctionCondition, functionCondition, implicitCondition } from './function-condition.js';
export { Interval } from './interval.js';
export { type NormKind, norm } from './norm.js';
export {
  factorPerturbationBound,
  type LstsqPerturbationBound,
  lstsqPerturbationBound,
  type PinvPerturbationBound,
  pinvPerturbationBound,
} from './perturbation-bounds.js';
export { type ProbeOptions, probeSensitivity, type Sensitivity } from './probe.js';
export { adjoint, flatten, reshape, transpose } from './reshape.js';
export { type EchelonForm, type RrefOptions, rref } from './rref.js';
export { column, type IndexRange, row, type SliceOptions, slice, tril, triu } from './slice.js';
export {
  type BackwardError,
  backwardError,
  type DataErrorOptions,
  type ForwardErrorBound,
  forwardErrorBound,
} from './solution-errors.js';
export { companion, hankel, inverseHilbert, pascal, toeplitz, wilkinson } from './special.js';
export { block, hstack, vstack } from './stack.js';

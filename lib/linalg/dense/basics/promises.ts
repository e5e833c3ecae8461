export {
  addAsync as add,
  allCloseAsync as allClose,
  hadamardAsync as hadamard,
  hadamardQuotientAsync as hadamardQuotient,
  kronAsync as kron,
  scaleAsync as scale,
  subtractAsync as subtract,
} from './arithmetic.js';
export { exactDotAsync as exactDot, exactMatmulAsync as exactMatmul, exactSumAsync as exactSum } from './exact.js';
export { normAsync as norm } from './norm.js';
export { adjointAsync as adjoint, reshapeAsync as reshape, transposeAsync as transpose } from './reshape.js';
export { rrefAsync as rref } from './rref.js';
export { sliceAsync as slice, trilAsync as tril, triuAsync as triu } from './slice.js';
export { backwardErrorAsync as backwardError, forwardErrorBoundAsync as forwardErrorBound } from './solution-errors.js';

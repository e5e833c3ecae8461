export { rankRevealingAsync as rankRevealing } from './accurate/factored.js';
export * from './dense/basics/promises.js';
export * from './dense/eigen/promises.js';
export { matmulAsync as matmul } from './dense/matmul.js';
export { qrAsync as qr } from './dense/qr.js';
export { choleskyAsync as cholesky, ldlAsync as ldl, luAsync as lu } from './dense/triangular.js';
export { detAsync as det, logDetAsync as logDet } from './determinant.js';
export { eighAsync as eigh } from './eigh.js';
export { lstsqAsync as lstsq, polyfitAsync as polyfit } from './lstsq.js';
export { invAsync as inv, pinvAsync as pinv, solveAsync as solve } from './solve.js';
export {
  columnSpaceAsync as columnSpace,
  condAsync as cond,
  nullSpaceAsync as nullSpace,
  rankAsync as rank,
} from './subspaces.js';
export { svdAsync as svd } from './svd.js';

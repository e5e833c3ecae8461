export { eigAsync as eig } from './eig.js';
export { gsvdAsync as gsvd } from './gsvd.js';
export { hessenbergAsync as hessenberg } from './hessenberg.js';
export { jordanStructureAsync as jordanStructure } from './jordan.js';
export { polyrootsAsync as polyroots } from './polyroots.js';
export { qzAsync as qz } from './qz.js';
export { schurAsync as schur } from './schur.js';

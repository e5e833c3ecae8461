import type { Flag, MatrixCommand } from '../matrix/define.js';

const NO_VECTORS: Flag = ['--no-vectors', 'compute the values alone'];
const OUTPUT: Flag = ['--output <form>', 'real or complex (default: as the input is)'];
const PENCIL = { role: 'optional matrix', description: 'the matrix B of A x = λ B x' } as const;
const SECOND = { role: 'matrix', description: 'the matrix B' } as const;

export const SPECTRA: MatrixCommand[] = [
  {
    name: 'svd',
    description: 'singular values and vectors, A = U diag(s) Vᴴ',
    flags: [
      ['--method <method>', 'auto (default), jacobi or divide-and-conquer'],
      NO_VECTORS,
      ['--full', 'make U and V square'],
    ],
    compute: ({ svd }, { a }, { method, vectors, full }) =>
      svd(a, { method, vectors: vectors && (full ? 'full' : true) }),
  },
  {
    name: 'eigh',
    description: 'eigenvalues and vectors of a symmetric or Hermitian matrix',
    b: PENCIL,
    flags: [
      ['--method <method>', 'auto (default), jacobi, implicit-jacobi or divide-and-conquer'],
      NO_VECTORS,
      ['--scaling <file>', 'the diagonal of S in A = S B S, if it is known'],
    ],
    compute: ({ eigh }, { a, b }, options) => eigh(a, { ...options, b }),
  },
  {
    name: 'eig',
    description: 'eigenvalues and vectors of any square matrix',
    b: PENCIL,
    flags: [
      NO_VECTORS,
      ['--left', 'compute the left vectors too'],
      ['--no-balance', 'leave rows and columns unscaled'],
      ['--separations', "report each vector's separation"],
    ],
    compute: ({ eig }, { a, b }, options) => eig(a, { ...options, b }),
  },
  {
    name: 'schur',
    description: 'the Schur form, A = Q T Qᴴ',
    flags: [
      OUTPUT,
      ['--select <region>', 'put first: left-half-plane, right-half-plane, inside-unit-circle or outside-unit-circle'],
    ],
    compute: ({ schur }, { a }, options) => schur(a, options),
  },
  {
    name: 'hessenberg',
    description: 'the Hessenberg form, A = Q H Qᴴ',
    compute: ({ hessenberg }, { a }) => hessenberg(a),
  },
  {
    name: 'qz',
    description: 'the generalized Schur form, A = Q S Zᴴ and B = Q T Zᴴ',
    b: SECOND,
    flags: [OUTPUT],
    compute: ({ qz }, { a, b }, options) => qz(a, b, options),
  },
  {
    name: 'gsvd',
    description: 'the generalized SVD, A = U C Xᴴ and B = V S Xᴴ',
    b: SECOND,
    compute: ({ gsvd }, { a, b }) => gsvd(a, b),
  },
];

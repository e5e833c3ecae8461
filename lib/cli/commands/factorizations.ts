import type { MatrixCommand } from '../matrix/define.js';

/** A factorization object forms its fields on first use, so they are asked for by name. */
function fields<Factors extends object>(factors: Factors, ...names: (keyof Factors)[]): object {
  return Object.fromEntries(names.map((name) => [name, factors[name]]));
}

export const FACTORIZATIONS: MatrixCommand[] = [
  {
    name: 'qr',
    description: 'A[:, columnOrder] = Q R',
    flags: [
      ['--pivoting <kind>', 'none (default), column or complete'],
      ['--shape <shape>', 'thin (default), or full for a square Q'],
    ],
    compute: ({ qr }, { a }, options) => fields(qr(a, options), 'q', 'r', 'columnOrder', 'rank'),
  },
  {
    name: 'lu',
    description: 'A[rowOrder, columnOrder] = L U',
    flags: [['--pivoting <kind>', 'partial (default) or complete']],
    compute: ({ lu }, { a }, options) => fields(lu(a, options), 'l', 'u', 'rowOrder', 'columnOrder'),
  },
  {
    name: 'cholesky',
    description: 'A[order, order] = L Lᴴ, for a positive definite matrix',
    flags: [['--pivoting <kind>', 'none (default), or diagonal for a semidefinite matrix']],
    compute: ({ cholesky }, { a }, options) => fields(cholesky(a, options), 'l', 'order', 'rank'),
  },
  {
    name: 'ldl',
    description: 'A[order, order] = L D Lᴴ, for a symmetric or Hermitian matrix',
    flags: [['--pivoting <kind>', 'bunch-parlett (default), rook or bunch-kaufman']],
    compute: ({ ldl }, { a }, options) => fields(ldl(a, options), 'l', 'd', 'order', 'inertia'),
  },
];

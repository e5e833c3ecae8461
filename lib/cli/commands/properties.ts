import type { MatrixCommand } from '../matrix/define.js';
import { TOLERANCE } from './solvers.js';

function parseNormKind(text: string): number | string {
  if (/^inf(?:inity)?$/i.test(text)) return Infinity;
  return /^[\d.]+$/.test(text) ? Number(text) : text;
}

export const PROPERTIES: MatrixCommand[] = [
  {
    name: 'det',
    description: 'the determinant',
    flags: [['--log', 'give its logarithm and sign, which cannot overflow']],
    compute: ({ det, logDet }, { a }, { log }) => (log ? logDet(a) : det(a, { report: true })),
  },
  {
    name: 'rank',
    description: 'the numerical rank',
    flags: [TOLERANCE],
    compute: ({ rank }, { a }, options) => rank(a, { ...options, report: true }),
  },
  {
    name: 'cond',
    description: 'the condition number',
    compute: ({ cond }, { a }) => cond(a, { report: true }),
  },
  {
    name: 'null-space',
    description: 'an orthonormal basis of the x with A x = 0',
    flags: [TOLERANCE],
    compute: ({ nullSpace }, { a }, options) => nullSpace(a, { ...options, report: true }),
  },
  {
    name: 'column-space',
    description: 'an orthonormal basis of the span of the columns',
    flags: [TOLERANCE],
    compute: ({ columnSpace }, { a }, options) => columnSpace(a, { ...options, report: true }),
  },
  {
    name: 'norm',
    description: 'a norm of a matrix or vector',
    flags: [['--kind <kind>', 'frobenius (default), 1, 2, inf, max, nuclear, or for a vector any p', parseNormKind]],
    compute: ({ norm }, { a }, { kind }) => ({ value: norm(a, kind) }),
  },
];

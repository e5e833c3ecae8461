import { type Flag, type MatrixCommand, parseNumber } from '../matrix/define.js';

export const TOLERANCE: Flag = [
  '--tolerance <t>',
  'treat singular values up to t times the largest as zero',
  parseNumber,
];
const REFINE: Flag[] = [
  ['--refine', 'always refine with exact residuals'],
  ['--no-refine', 'never refine'],
];
const RIGHT_HAND_SIDE = { role: 'right-hand side', description: 'a vector, or a matrix of them' } as const;

export const SOLVERS: MatrixCommand[] = [
  {
    name: 'solve',
    description: 'the x with A x = b',
    b: RIGHT_HAND_SIDE,
    flags: REFINE,
    compute: ({ solve }, { a, b }, options) => solve(a, b, options),
  },
  {
    name: 'lstsq',
    description: 'the shortest x that minimizes ‖A x − b‖',
    b: RIGHT_HAND_SIDE,
    flags: [
      ['--weights <file>', 'a weight for each row'],
      ['--nonnegative', 'keep every entry of x at 0 or above'],
      ['--covariance', 'compute the covariance of x too'],
      ['--unscaled-covariance', 'the same, for weights that are the true inverse variances'],
      TOLERANCE,
      ...REFINE,
    ],
    compute: ({ lstsq }, { a, b }, { unscaledCovariance, ...options }) =>
      lstsq(a, b, unscaledCovariance ? { ...options, covariance: 'unscaled' } : options),
  },
  {
    name: 'inv',
    description: 'the inverse',
    compute: ({ inv }, { a }) => inv(a, { report: true }),
  },
  {
    name: 'pinv',
    description: 'the pseudoinverse',
    flags: [TOLERANCE],
    compute: ({ pinv }, { a }, options) => pinv(a, { ...options, report: true }),
  },
  {
    name: 'matmul',
    description: 'the product A B',
    b: { role: 'matrix', description: 'the matrix B' },
    compute: ({ matmul }, { a, b }) => ({ value: matmul(a, b) }),
  },
];

// The JSON forms of matrices that are kept as parameters, by their `kind`. Their `toJSON()` writes them.
import { cauchy, hilbert } from '../../linalg/accurate/cauchy.js';
import { vandermonde } from '../../linalg/accurate/vandermonde.js';
import type { StoredMatrix } from '../contents.js';

interface StructuredForm {
  keys: string[];
  /** The constructors check their own arguments. */
  build: (parameters: Record<string, never>) => StoredMatrix;
}

export const STRUCTURED_FORMS: Record<string, StructuredForm> = {
  cauchy: {
    keys: ['x', 'y', 'rowScale', 'columnScale'],
    build: ({ x, y, rowScale, columnScale }) => cauchy(x, y, { rowScale, columnScale }),
  },
  hilbert: { keys: ['n'], build: ({ n }) => hilbert(n) },
  vandermonde: { keys: ['x', 'cols'], build: ({ x, cols }) => vandermonde(x, cols) },
};

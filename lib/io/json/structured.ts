// The JSON forms of matrices that are kept as parameters, by their `kind`. Their `toJSON()` writes them.
import type { StoredMatrix } from '../contents.js';

interface StructuredForm {
  keys: string[];
  /** The constructors check their own arguments. */
  build: (parameters: Record<string, never>) => StoredMatrix;
}

export const STRUCTURED_FORMS: Record<string, StructuredForm> = {};

// A file holds matrices by name. The only matrix of a format without names is called "a".
import type { AnyMatrix, ComplexMatrix } from '../core/matrix.js';
import type { StructuredMatrix } from '../core/operand.js';

export type StoredMatrix = AnyMatrix | StructuredMatrix | StructuredMatrix<ComplexMatrix>;

export const MAIN = 'a';

/** Picks the names to read. `main` is given where the file itself marks one as its matrix. */
export type Chooser = (names: string[], main?: string) => string[];

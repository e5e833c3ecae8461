import { z } from 'zod';
import { Matrix } from '../../core/matrix.js';
import type { RealMatrixLike } from '../../core/operand.js';
import { section, whole } from '../../core/schema.js';
import { isRecord } from '../../core/validate.js';
import { toSiteMatrix } from './site-matrix.js';

/**
 * Chains and rectangles are periodic, with site = x + Lx·y. Each distinct pair of neighbours is one
 * bond, also where a side is 2; a side of 1 has none.
 */
export type Lattice =
  | { kind: 'chain'; size: number | readonly number[] }
  | { kind: 'square'; size: number | readonly number[] }
  | {
      kind: 'custom';
      /** Symmetric. It enters as −t Σ hopping[i][j] c†ᵢcⱼ, so a site has the energy −t · hopping[i][i]. */
      hopping: RealMatrixLike;
    };

/** A lattice as results record it. */
export type ResolvedLattice = { kind: 'chain' | 'square'; size: number[] } | { kind: 'custom'; hopping: number[][] };

/** One number stands for every side. */
function size(dimensions: number, example: string): z.ZodType<number[]> {
  const side = whole(1, 1e9);
  const error = `${example}, in whole numbers from 1`;
  return z.union(
    [side.transform((n) => Array<number>(dimensions).fill(n)), z.array(side).length(dimensions, { error })],
    { error },
  );
}

export const latticeSchema = z.discriminatedUnion(
  'kind',
  [
    section({ kind: z.literal('chain'), size: size(1, 'a length such as [16]') }),
    section({ kind: z.literal('square'), size: size(2, 'two sides such as [8, 8]') }),
    section({
      kind: z.literal('custom'),
      hopping: z.custom<RealMatrixLike>((value) => value instanceof Matrix || Array.isArray(value), {
        error: 'a Matrix or an array of rows',
      }),
    }),
  ],
  {
    error: ({ input }) =>
      isRecord(input) ? "'chain', 'square' or 'custom'" : "an object such as { kind: 'square', size: [8, 8] }",
  },
);

export interface Geometry {
  resolved: ResolvedLattice;
  sites: number;
  /** What native/binding reads. */
  native: { sides: number[] } | { hopping: Matrix };
}

export function geometryOf(lattice: z.output<typeof latticeSchema>): Geometry {
  if (lattice.kind !== 'custom') {
    return { resolved: lattice, sites: lattice.size.reduce((a, b) => a * b), native: { sides: lattice.size } };
  }
  const hopping = toSiteMatrix(lattice.hopping, 'lattice.hopping');
  return { resolved: { kind: 'custom', hopping: hopping.toArray() }, sites: hopping.rows, native: { hopping } };
}

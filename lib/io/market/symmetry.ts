export const LAYOUTS = ['array', 'coordinate'] as const;
export const SYMMETRIES = ['general', 'symmetric', 'skew-symmetric', 'hermitian'] as const;
export type Layout = (typeof LAYOUTS)[number];
export type Symmetry = (typeof SYMMETRIES)[number];

/** Part 0 (real) or 1 (imaginary) of entry (j, i), from that of entry (i, j). Zeros stay positive. */
export function mirrored(symmetry: Symmetry, part: number, value: number): number {
  return symmetry === 'skew-symmetric' || (symmetry === 'hermitian' && part === 1) ? 0 - value : value;
}

/** Where the stored part of column j starts. */
export function firstStoredRow(symmetry: Symmetry, j: number): number {
  if (symmetry === 'general') return 0;
  return symmetry === 'skew-symmetric' ? j + 1 : j;
}

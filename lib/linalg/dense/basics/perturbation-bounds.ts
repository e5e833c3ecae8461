// How far the pseudoinverse and the minimum-norm least-squares solution move when A becomes
// (I + E) A (I + F). No bound contains the condition number of A. Each is Infinity unless ‖E‖ and
// ‖F‖ are below 1, since the rank could then change.
import { readOptions } from '../../../core/validate.js';
import { readNonnegative } from './shapes.js';

export interface MultiplicativePerturbation {
  /** ‖E‖. Default: 0. */
  left?: number;
  /** ‖F‖. Default: 0. */
  right?: number;
}

export interface PinvPerturbationBound {
  /** Of ‖Ã⁺ − A⁺‖₂ / ‖A⁺‖₂. */
  spectral: number;
  /** Of ‖Ã⁺ − A⁺‖₂ / ‖Ã⁺‖₂. */
  spectralOfPerturbed: number;
  /** Of ‖Ã⁺ − A⁺‖ / min(‖A⁺‖₂, ‖Ã⁺‖₂), in the unitarily invariant norm in which E and F were measured. */
  unitarilyInvariant: number;
}

interface RightHandSidePerturbation {
  /** ‖δb‖₂ / ‖b‖₂. Default: 0. */
  errorInB?: number;
  /** ‖A⁺‖₂ ‖b‖₂ / ‖x‖₂, which is small for most b. */
  amplification: number;
}

export interface LstsqPerturbation extends MultiplicativePerturbation, RightHandSidePerturbation {}

/** For A = X D Y, with X of full column rank, D diagonal and Y of full row rank. */
export interface FactorPerturbation extends RightHandSidePerturbation {
  /** ‖δX‖₂ / ‖X‖₂. Default: 0. */
  errorInX?: number;
  /** The largest |δd_k| / |d_k|. Default: 0. */
  errorInD?: number;
  /** ‖δY‖₂ / ‖Y‖₂. Default: 0. */
  errorInY?: number;
  /** κ₂(X). */
  conditionOfX: number;
  conditionOfY: number;
}

export interface LstsqPerturbationBound {
  /** Of ‖x̃ − x‖₂ / ‖x‖₂. */
  solution: number;
  /** Of ‖r̃ − r‖₂ / ‖b‖₂. */
  residual: number;
}

function readSizes<Key extends string>(value: unknown, optional: Key[], required: Key[] = []): Record<Key, number> {
  const keys = [...optional, ...required];
  const given = readOptions(value, 'perturbation', keys);
  const read = (key: Key): number => readNonnegative(given[key] ?? (optional.includes(key) ? 0 : undefined), key);
  return Object.fromEntries(keys.map((key) => [key, read(key)])) as Record<Key, number>;
}

/** ‖(I + E)⁻¹ E‖, the size of the perturbation that undoes E. */
const undoing = (size: number): number => size / (1 - size);
const compounded = (first: number, second: number): number => first + second + first * second;

/** @example pinvPerturbationBound({ left: 1e-8, right: 1e-8 }).spectral; // 2.45e-8 */
export function pinvPerturbationBound(perturbation: MultiplicativePerturbation): PinvPerturbationBound {
  const { left, right } = readSizes(perturbation, ['left', 'right']);
  if (left >= 1 || right >= 1)
    return { spectral: Infinity, spectralOfPerturbed: Infinity, unitarilyInvariant: Infinity };
  return {
    spectral: Math.hypot(left, right, compounded(undoing(left), undoing(right))),
    spectralOfPerturbed: Math.hypot(undoing(left), undoing(right), compounded(left, right)),
    unitarilyInvariant: compounded(left + undoing(left), right + undoing(right)),
  };
}

function lstsqBound(left: number, right: number, errorInB: number, amplification: number): LstsqPerturbationBound {
  if (left >= 1 || right >= 1) return { solution: Infinity, residual: Infinity };
  const [thetaLeft, thetaRight] = [left, right].map((size) => Math.hypot(size, undoing(size)));
  return {
    solution: thetaRight + (1 + thetaRight) * compounded(thetaLeft, errorInB) * amplification,
    residual: Math.hypot(errorInB + left, left),
  };
}

/** For A of any shape and rank, with E and F measured in the 2-norm. */
export function lstsqPerturbationBound(perturbation: LstsqPerturbation): LstsqPerturbationBound {
  const sizes = readSizes(perturbation, ['left', 'right', 'errorInB'], ['amplification']);
  return lstsqBound(sizes.left, sizes.right, sizes.errorInB, sizes.amplification);
}

/** The same when the factors of A = X D Y change: E = δX X⁺, and F gathers δD and δY. */
export function factorPerturbationBound(perturbation: FactorPerturbation): LstsqPerturbationBound {
  const sizes = readSizes(
    perturbation,
    ['errorInX', 'errorInD', 'errorInY', 'errorInB'],
    ['conditionOfX', 'conditionOfY', 'amplification'],
  );
  const right = compounded(sizes.errorInY, sizes.errorInD) * sizes.conditionOfY;
  return lstsqBound(sizes.errorInX * sizes.conditionOfX, right, sizes.errorInB, sizes.amplification);
}

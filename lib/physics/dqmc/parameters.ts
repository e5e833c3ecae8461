import { randomInt } from 'node:crypto';
import { z } from 'zod';
import { EigenforgeError } from '../../core/error.js';
import { requireMemory } from '../../core/memory.js';
import { automaticOrWhole, choice, finite, parseParameters, positive, section, whole } from '../../core/schema.js';
import { geometryOf, latticeSchema } from '../lattice/lattice.js';
import type { ResolvedHubbardParameters } from './types.js';

const LARGEST_ENERGY = 1e6;
const MOST_SLICES = 1e6;
const MOST_SWEEPS = 1e10;
const DEFAULT_TOTAL_BINS = 32;
const MOST_TOTAL_BINS = 1e5;

/** Its correlations have N² entries each, which a result holds as plain numbers and writes as JSON. */
const MOST_CUSTOM_SITES = 1296;

/** The fewest N×N matrices that any run holds. The addon makes the exact count. */
const LEAST_MATRICES = 18;

const schema = section({
  lattice: latticeSchema,
  t: finite(LARGEST_ENERGY).default(1),
  U: finite(LARGEST_ENERGY),
  mu: finite(LARGEST_ENERGY).default(0),
  beta: positive(),
  dtau: positive().default(0.1),
  warmup: whole(0, MOST_SWEEPS).default(200),
  sweeps: whole(1, MOST_SWEEPS).default(2000),
  chains: whole(1, 1e5).default(1),
  bins: whole(1, 1e5).optional(),
  seed: whole(0, Number.MAX_SAFE_INTEGER).default(() => randomInt(2 ** 48 - 1)),
  algorithm: section({
    kineticStep: choice(['auto', 'dense']).default('auto'),
    useSpinSymmetry: z.boolean({ error: 'true or false' }).default(true),
    updateBlock: automaticOrWhole(1, 256),
    stabilizationInterval: automaticOrWhole(1, 1000),
    driftTolerance: positive().default(1e-6),
  }).prefault({}),
});

function countSlices(beta: number, dtau: number): number {
  const ratio = beta / dtau;
  const slices = Math.round(ratio);
  if (slices > MOST_SLICES) {
    throw new EigenforgeError(
      'TOO_LARGE',
      `beta / dtau is ${ratio.toPrecision(3)} slices, but the limit is ${MOST_SLICES}; lower beta or raise dtau`,
    );
  }
  if (slices >= 1 && Math.abs(ratio - slices) <= 1e-9 * slices) return slices;
  const enough = Math.max(1, Math.ceil(ratio));
  const tidy = (value: number): number => Number(value.toPrecision(12));
  throw new EigenforgeError(
    'INVALID_ARGUMENT',
    `beta / dtau must be a whole number of slices, but ${beta} / ${dtau} is ${tidy(ratio)}; use dtau = ${tidy(beta / enough)} or beta = ${tidy(dtau * enough)}`,
  );
}

function countBins(given: number | undefined, sweeps: number, chains: number): number {
  const bins = given ?? Math.min(sweeps, Math.ceil(DEFAULT_TOTAL_BINS / chains));
  if (bins > sweeps)
    throw new EigenforgeError('INVALID_ARGUMENT', `bins must not exceed sweeps, but ${bins} > ${sweeps}`);
  if (bins * chains > MOST_TOTAL_BINS)
    throw new EigenforgeError(
      'TOO_LARGE',
      `bins × chains is ${bins * chains}, but the limit is ${MOST_TOTAL_BINS}; use fewer bins`,
    );
  if (bins * chains >= 2) return bins;
  throw new EigenforgeError(
    'INVALID_ARGUMENT',
    `an error bar needs two bins in all, but there is one; raise ${given ? 'bins' : 'sweeps'} or chains`,
  );
}

export interface HubbardSetup {
  parameters: ResolvedHubbardParameters;
  sites: number;
  slices: number;
  /** What read_hubbard_model and read_algorithm in native/binding/dqmc.cpp take. */
  native: { model: object; algorithm: object };
}

export function readHubbardParameters(value: unknown): HubbardSetup {
  const { algorithm, ...given } = parseParameters(schema, value);
  const { t, U, mu, beta, dtau, sweeps, chains } = given;
  const slices = countSlices(beta, dtau);
  const bins = countBins(given.bins, sweeps, chains);
  const { resolved, sites, native } = geometryOf(given.lattice);
  if (resolved.kind === 'custom' && sites > MOST_CUSTOM_SITES) {
    throw new EigenforgeError(
      'TOO_LARGE',
      `a custom lattice may have ${MOST_CUSTOM_SITES} sites, but this one has ${sites}`,
    );
  }
  requireMemory(LEAST_MATRICES * sites ** 2, `a lattice of ${sites} sites`, 'use a smaller lattice');

  const zeroIfAutomatic = (setting: number | 'auto'): number => (setting === 'auto' ? 0 : setting);
  return {
    parameters: { ...given, lattice: resolved, bins, algorithm },
    sites,
    slices,
    native: {
      model: { ...native, t, U, mu, dtau, slices },
      algorithm: {
        ...algorithm,
        denseKineticStep: algorithm.kineticStep === 'dense',
        updateBlock: zeroIfAutomatic(algorithm.updateBlock),
        stabilizationInterval: zeroIfAutomatic(algorithm.stabilizationInterval),
      },
    },
  };
}

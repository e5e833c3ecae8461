import { expect } from 'vitest';
import { callNative } from '../../dist/core/operation.js';
import { readHubbardParameters } from '../../dist/physics/dqmc/parameters.js';
import { build } from './dense.mjs';

export const square = (lx, ly) => ({ kind: 'square', size: [lx, ly] });

/** 1 for each distinct pair of neighbours on a periodic rectangle. */
export function adjacency([lx, ly]) {
  const apart = (a, b, side) => Math.min((a - b + side) % side, (b - a + side) % side);
  const distance = (i, j) => apart(i % lx, j % lx, lx) + apart(Math.floor(i / lx), Math.floor(j / lx), ly);
  return build(lx * ly, lx * ly, (i, j) => (distance(i, j) === 1 ? 1 : 0));
}

/** Looks inside chain 0 of a run; see native/binding/probes.cpp. */
export function probeChain(parameters, { sweeps, steps = false }) {
  return callNative('probeChain', {
    ...readHubbardParameters(parameters).native,
    seed: parameters.seed,
    sweeps,
    steps,
  });
}

/** Within four standard errors, counting that of `expected`, or 1e-9 where there is no error. */
export function expectAgreement({ mean, error }, expected, label, expectedError = 0) {
  const allowed = Math.max(4 * Math.hypot(error, expectedError), 1e-9);
  expect(Math.abs(mean - expected), `${label}: ${mean} ± ${error} against ${expected}`).toBeLessThanOrEqual(allowed);
}

/** The acceptance test for one case of fixtures/hubbard.json. */
export function expectReferenceValues({ observables }, { expected, error: peerErrors = {} }) {
  for (const [name, value] of Object.entries(expected)) {
    expectAgreement(observables[name], value, name, peerErrors[name]);
    expect(observables[name].error, name).toBeLessThan(name === 'spinStructureFactor' ? 0.02 * value : 0.003);
  }
}

export function referenceParameters({ size, t, U, mu, beta, dtau }) {
  return { lattice: square(...size), t, U, mu, beta, dtau };
}

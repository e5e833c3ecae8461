// What every function of the eigenproblems does alike.
import * as eigenforge from 'eigenforge';
import * as promises from 'eigenforge/promises';
import { describe, expect, test } from 'vitest';
import { randomMatrix } from '../../support/dense.mjs';
import { expectRejects, expectThrows } from '../../support/harness.mjs';

const synchronous = { ...eigenforge };
const asynchronous = { ...promises };
const b = randomMatrix(4, 4, 2);

describe.each([
  ['eig', (a) => [a, { left: true, separations: true }]],
  ['eig', (a) => [a, { b }]],
  ['hessenberg', (a) => [a]],
  ['schur', (a) => [a, { output: 'complex' }]],
  ['qz', (a) => [a, b]],
  ['gsvd', (a) => [a, b]],
  ['jordanStructure', (a) => [a]],
  ['polyroots', (a) => [a.data]],
])('%s (%#)', (name, argumentsFor) => {
  const matrix = () => eigenforge.Matrix.from(randomMatrix(4, 4, 1));

  test('gives the same as a promise, and leaves its input alone', async () => {
    const a = matrix();
    const expected = synchronous[name](...argumentsFor(a));
    expect(a).toEqual(matrix());
    const promise = asynchronous[name](...argumentsFor(a));
    a.data.fill(0);
    expect(await promise).toEqual(expected);
  });

  test.each([Number.NaN, Infinity])('refuses %d', async (value) => {
    const args = argumentsFor(matrix().set(1, 0, value));
    expectThrows(() => synchronous[name](...args), 'NON_FINITE', /at row 1, column 0/);
    await expectRejects(asynchronous[name](...args), 'NON_FINITE', /at row 1, column 0/);
  });
});

test.each(['eig', 'hessenberg', 'schur', 'jordanStructure'])(
  '%s refuses a wide matrix and an unknown option',
  (name) => {
    expectThrows(() => synchronous[name]([[1, 2]]), 'DIMENSION_MISMATCH', /a must be square, but is 1×2/);
    expectThrows(() => synchronous[name]([[1]], { vector: true }), 'INVALID_ARGUMENT', /unknown key 'vector'/);
  },
);

import { greensFunction } from 'eigenforge/dqmc';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  build,
  difference,
  identity,
  mapEntries,
  maxAbs,
  product,
  randomMatrix,
  range,
  relativeError,
} from '../support/dense.mjs';
import {
  describeEachKernels,
  expectThrows,
  readFixture,
  seeded,
  spyOnWarnings,
  useThreads,
} from '../support/harness.mjs';
import { fixedPoint } from '../support/high-precision.mjs';
import { adjacency } from '../support/hubbard.mjs';

const { cases } = readFixture('greens.json');
const METHODS = ['prepivoted', 'pivoted'];

function expectGreens(actual, expected, tolerance) {
  expect(relativeError(actual.g.toArray(), expected.g)).toBeLessThanOrEqual(tolerance);
  expect(Math.abs(actual.logAbsDet - expected.logAbsDet)).toBeLessThanOrEqual(
    1e-10 * Math.max(1, Math.abs(expected.logAbsDet)),
  );
  expect(actual.sign).toBe(expected.sign);
}

describeEachKernels('the reference cases', () => {
  describe.each(METHODS)('%s', (method) => {
    test.each(cases)('$name', ({ kinetic, dtau, nu, spin, field, expected, prototypeError, ...determinant }) => {
      const truth = { g: expected, ...determinant };
      const tolerance = Math.max(100 * prototypeError, 1e-12);
      expectGreens(greensFunction({ kinetic, dtau, nu, spin, field }, { method }), truth, tolerance);

      const rounded = fixedPoint(90).sliceFactors(kinetic, dtau, spin * nu)(field);
      const matrices = rounded.map((b) => mapEntries(b, (value) => Number(value) / 2 ** 90));
      expectGreens(greensFunction({ matrices }, { method }), truth, tolerance);
    });
  });

  test.each([1, 7, 8, 9, 33, 97, 130])('(I + C B A) G = I at order %i', (n) => {
    const matrices = range(3).map((l) =>
      mapEntries(randomMatrix(n, n, l), (value, i, j) => value / Math.sqrt(n) + (i === j ? 1.5 : 0)),
    );
    const sum = mapEntries(
      matrices.reduce((sofar, b) => product(b, sofar)),
      (value, i, j) => value + (i === j ? 1 : 0),
    );
    expect(maxAbs(difference(product(sum, greensFunction({ matrices }).g.toArray()), identity(n)))).toBeLessThan(1e-13);
  });
});

describe.each(METHODS)('%s against high precision', (method) => {
  const exact = fixedPoint(8000);
  const expectList = (matrices, tolerance = 1e-11) =>
    expectGreens(greensFunction({ matrices }, { method }), exact.greens(matrices.map(exact.matrix)), tolerance);
  const graded = (seed, rowDecades, columnDecades) =>
    mapEntries(
      randomMatrix(4, 4, seed),
      (value, i, j) => value * 10 ** (rowDecades * (((i + seed) % 4) - 1.5) + columnDecades * (((j + seed) % 4) - 1.5)),
    );

  test('random products', () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 6 }), fc.integer({ min: 1, max: 30 }), fc.nat(), (n, length, seed) => {
        expectList(range(length).map((l) => mapEntries(randomMatrix(n, n, seed + l), (value) => 2 * value)));
      }),
      seeded(20),
    );
  });

  test('scales far past the range of a double', () => expectList(range(40).map((l) => graded(l, 8, 0))));
  test('factors graded by rows or by columns', () => {
    expectList(range(3).map((l) => graded(l, 60, 0)));
    expectList(range(3).map((l) => graded(l, 0, 60)));
    expectList([graded(1, 130, 0), randomMatrix(4, 4, 9), graded(2, 0, 130)]);
  });

  test('huge factors that tiny ones undo', () => {
    expectList(
      [1e300, 1e300, 1e-300, 1e-300].map((scale, l) => mapEntries(randomMatrix(3, 3, l), (value) => value * scale)),
    );
  });

  test('singular factors', () => {
    const projector = build(4, 4, (i, j) => (i === j && i % 2 ? 1 : 0));
    const shift = build(4, 4, (i, j) => (j === i + 1 ? 3 : 0));
    for (const singular of [projector, shift, build(4, 4, () => 1), build(4, 4, () => 0)]) {
      expectList([singular]);
      expectList([randomMatrix(4, 4, 1), singular, randomMatrix(4, 4, 2), singular, randomMatrix(4, 4, 3)]);
    }
  });

  test.each([
    { dtau: 12, nu: 0.5 },
    { dtau: 0.1, nu: 40 },
    { dtau: 0.2, nu: 0 },
  ])('slices as thick as %j, with a real-valued field', ({ dtau, nu }) => {
    const kinetic = mapEntries(adjacency([5, 1]), (bond, i, j) => -bond + (i === j ? 0.1 * i : 0));
    const field = randomMatrix(3, 5, 4);
    const precise = fixedPoint(1200);
    const truth = precise.greens(precise.sliceFactors(kinetic, dtau, -nu)(field));
    expectGreens(greensFunction({ kinetic, dtau, nu, spin: -1, field }, { method }), truth, 1e-11);
  });
});

test('a large order gives the same on one thread of tiles and on two of LAPACK', () => {
  const factors = {
    kinetic: adjacency([20, 20]),
    dtau: 0.1,
    nu: 0.6,
    spin: 1,
    field: mapEntries(randomMatrix(12, 400, 1), Math.sign),
  };
  const { g, ...determinant } = greensFunction(factors);
  useThreads(2);
  expectGreens(greensFunction(factors), { g: g.toArray(), ...determinant }, 1e-11);
});

test('a product within rounding of −I, or one that undoes itself, is flagged; a large exact entry is not', () => {
  const warnings = spyOnWarnings();
  greensFunction({
    matrices: [
      [
        [1, 1e20],
        [0, 1],
      ],
    ],
  });
  for (const { kinetic, dtau, nu, spin, field } of cases) greensFunction({ kinetic, dtau, nu, spin, field });
  expect(warnings).not.toHaveBeenCalled();
  greensFunction({
    matrices: [
      [
        [-1 + 2 ** -52, 0],
        [0, 2],
      ],
    ],
  });
  greensFunction({
    matrices: range(40).map((l) =>
      l < 20
        ? [
            [2, 1],
            [1, 1],
          ]
        : [
            [1, -1],
            [-1, 2],
          ],
    ),
  });
  expect(warnings.mock.calls.map(([message]) => /no digit/.test(message))).toEqual([true, true]);
});

const valid = {
  kinetic: [
    [0, -1],
    [-1, 0],
  ],
  dtau: 0.1,
  nu: 0.5,
  spin: 1,
  field: [[1, -1]],
};

test.each([
  [
    {
      ...valid,
      kinetic: [
        [0, -1],
        [1, 0],
      ],
    },
    'INVALID_ARGUMENT',
    /kinetic must be symmetric/,
  ],
  [{ ...valid, kinetic: [[0, -1]] }, 'DIMENSION_MISMATCH', /kinetic must be square/],
  [{ ...valid, field: [[1], [1]] }, 'DIMENSION_MISMATCH', /one row of 2 values for each slice, but is 2×1/],
  [{ ...valid, spin: 0.5 }, 'INVALID_ARGUMENT', /spin must be 1 or -1/],
  [{ ...valid, dtau: 0 }, 'INVALID_ARGUMENT', /dtau must be positive/],
  [{ ...valid, nu: undefined }, 'INVALID_ARGUMENT', /nu must be a finite number, but it is missing/],
  [{ ...valid, nu: 1e300 }, 'OVERFLOW', /nu \* field/],
  [{ ...valid, dtau: 1e300 }, 'OVERFLOW', /dtau \* kinetic/],
  [{ ...valid, feild: 1 }, 'INVALID_ARGUMENT', /did you mean 'field'/],
  [{ matrices: [] }, 'INVALID_ARGUMENT', /one or more/],
  [{ matrices: [[[1]]], dtau: 1 }, 'INVALID_ARGUMENT', /unknown key 'dtau'/],
  [{ matrices: [[[1]], identity(2)] }, 'DIMENSION_MISMATCH', /matrices\[1\] is 2×2/],
  [{ matrices: [[[1]], [[Infinity]]] }, 'NON_FINITE', /matrices\[1\] holds Infinity/],
  [{ matrices: [[[-1]]] }, 'SINGULAR', /singular/],
  [[[[1]]], 'INVALID_ARGUMENT', /\{ matrices \}/],
])('refuses %j', (factors, code, message) => expectThrows(() => greensFunction(factors), code, message));

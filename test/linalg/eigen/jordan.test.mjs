import { jordanStructure, Matrix } from 'eigenforge';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mapEntries } from '../../support/dense.mjs';
import { expectThrows, seeded } from '../../support/harness.mjs';
import { distance, HIDDEN_JORDAN_BLOCK, jordanForm, scaled, shear } from './support.mjs';

const blocksOf = ({ clusters }) => clusters.map(({ blocks }) => blocks);

test('finds a block whose computed eigenvalues are far apart', () => {
  const { clusters } = jordanStructure(HIDDEN_JORDAN_BLOCK);
  expect(clusters).toMatchObject([{ multiplicity: 3, blocks: [3], value: { im: 0 } }]);
  expect(clusters[0].value.re).toBeCloseTo(-1, 7);
});

test('recovers hidden structures at any scale', () => {
  const values = [-2, 0, { re: 1, im: 1 }, 3];
  const structures = fc.array(fc.tuple(fc.constantFrom(...values), fc.integer({ min: 1, max: 4 })), { maxLength: 5 });
  const property = fc.property(
    structures,
    fc.nat(12),
    fc.nat(),
    fc.constantFrom(1, 2 ** 990, 2 ** -990),
    (blocks, steps, seed, factor) => {
      const { clusters } = jordanStructure(
        mapEntries(shear(jordanForm(blocks), steps, seed), (z) => scaled(z, factor)),
      );
      const present = values.filter((value) => blocks.some(([other]) => other === value));
      expect(clusters).toHaveLength(present.length);
      present.forEach((value, k) => {
        const sizes = blocks.filter(([other]) => other === value).map(([, size]) => size);
        expect(clusters[k].blocks).toEqual(sizes.sort().reverse());
        expect(distance(scaled(clusters[k].value, 1 / factor), value)).toBeLessThan(1e-9);
      });
    },
  );
  fc.assert(property, seeded(150));
});

test('finds the conjugate blocks of a real matrix', () => {
  const result = jordanStructure(
    shear(
      [
        [0, 1, 1, 0],
        [-1, 0, 0, 1],
        [0, 0, 0, 1],
        [0, 0, -1, 0],
      ],
      8,
      1,
    ),
  );
  expect(blocksOf(result)).toEqual([[2], [2]]);
  expect(result.report).toMatchObject({ clear: true, warnings: [] });
});

test('follows the tolerance, and says when a decision was close', () => {
  const a = [
    [1, 1e-8],
    [0, 1],
  ];
  expect(jordanStructure(a)).toMatchObject({ clusters: [{ blocks: [2] }], report: { clear: true, distance: 0 } });
  expect(jordanStructure(a, { tolerance: 1e-5 })).toMatchObject({
    clusters: [{ blocks: [1, 1] }],
    report: { clear: true },
  });
  const { clusters, report } = jordanStructure(a, { tolerance: 1e-8 });
  expect(clusters[0].largestDropped).toBeCloseTo(1e-8 / Math.SQRT2, 20);
  expect(report).toMatchObject({ clear: false, warnings: [expect.stringMatching(/was close/)] });
});

test('splits eigenvalues that are close but not one', () => {
  const result = jordanStructure(
    [
      [1, 0],
      [0, 1 + 4e-6],
    ],
    { tolerance: 1e-6 },
  );
  expect(blocksOf(result)).toEqual([[1], [1]]);
  expect(result.report.warnings).toEqual([expect.stringMatching(/listed apart/)]);
});

test('takes a zero matrix, and refuses a bad tolerance or a large order', () => {
  expect(blocksOf(jordanStructure(new Matrix(3, 3)))).toEqual([[1, 1, 1]]);
  for (const tolerance of [0, 1, Number.NaN, '1e-8'])
    expectThrows(() => jordanStructure([[1]], { tolerance }), 'INVALID_ARGUMENT', /^tolerance must be/);
  expectThrows(() => jordanStructure(new Matrix(501, 501)), 'TOO_LARGE', /limited to order 500/);
});

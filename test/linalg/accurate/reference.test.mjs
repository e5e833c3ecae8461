import { cauchy, eigh, lstsq, rankRevealing, solve, svd, vandermonde } from 'eigenforge';
import { describe, expect, test } from 'vitest';
import { departureFromOrthonormal, embed, reconstructionError } from '../../support/complex.mjs';
import { maxAbs, range, relativeError } from '../../support/dense.mjs';
import { describeEachKernels, readFixture } from '../../support/harness.mjs';

const { cases } = readFixture('accuracy.json');

/** With its rows, and for a symmetric matrix its columns too, in another order. */
function problemOf({ op, input }, shuffled) {
  const order = range((input.matrix ?? input.x).length).sort((i, j) =>
    shuffled ? Math.sin(1 + 9 * i) - Math.sin(1 + 9 * j) : 0,
  );
  const byRow = (list) => order.map((i) => list[i]);
  const byColumn = (list) => (op === 'eigh' ? byRow(list) : list);
  const b = input.b && byRow(input.b);
  if (input.kind === 'dense') return { a: byRow(input.matrix).map(byColumn), b };
  return {
    a: input.kind === 'cauchy' ? cauchy(byRow(input.x), byColumn(input.y)) : vandermonde(byRow(input.x), input.cols),
    b,
  };
}

function expectValues(values, report, { expected, tolerance }) {
  const errors = expected.map((value, k) => Math.abs(values[k] - value));
  expect(maxAbs(errors.map((error, k) => error / expected[k]))).toBeLessThanOrEqual(tolerance);
  expect(errors.filter((error, k) => error > report.valueErrors[k])).toEqual([]);
  expect(report.digits).toBeGreaterThanOrEqual(9);
  expect(report).toMatchObject({ method: expect.stringMatching(/jacobi/), warnings: [], converged: true });
}

describeEachKernels('the reference cases with default options', () => {
  describe.each([false, true])('shuffled: %s', (shuffled) => {
    test.each(cases.filter(({ op }) => op === 'svd' || op === 'eigh'))('$name', (reference) => {
      const { a } = problemOf(reference, shuffled);
      const decompose = reference.op === 'svd' ? svd : eigh;
      for (const vectors of [false, true]) {
        const result = decompose(a, { vectors });
        const { s = result.values, u = result.vectors, v = result.vectors } = result;
        expectValues(s, result.report, reference);
        expect(u !== undefined).toBe(vectors);
        if (!vectors) continue;
        expect([u.isComplex, v.isComplex]).toEqual([false, false]);
        expect(Math.max(departureFromOrthonormal(u), departureFromOrthonormal(v))).toBeLessThanOrEqual(1e-13);
        expect(reconstructionError(embed(a.toDense?.() ?? a), u, s, v)).toBeLessThanOrEqual(1e-13);
      }
    });

    test.each(cases.filter(({ op }) => op === 'solve' || op === 'lstsq'))('$name', (reference) => {
      const { a, b } = problemOf(reference, shuffled);
      const { x, report } = (reference.op === 'solve' ? solve : lstsq)(a, b);
      expect(relativeError(x, reference.expected)).toBeLessThanOrEqual(
        Math.min(reference.tolerance, report.errorEstimate),
      );
      expect(report.digits).toBeGreaterThanOrEqual(9);
      if (reference.name.includes('rank-deficient')) expect(report.rank).toBe(16);
    });
  });

  test.each(cases.filter(({ op, input }) => op === 'svd' && input.kind === 'dense'))(
    'complete-pivoting LU also gives $name',
    (reference) => {
      const { s, report } = svd(rankRevealing(reference.input.matrix, { method: 'lu' }));
      expectValues(s, report, reference);
    },
  );
});

test('the fast path loses these values, and says so', () => {
  const { input, expected } = cases.find(({ name }) => name === 'eigh-indefinite-graded-large-range-36x36');
  const { values, report } = eigh(input.matrix, { method: 'divide-and-conquer' });
  expect(maxAbs(expected.map((value, k) => values[k] / value - 1))).toBeGreaterThan(0.5);
  expect(report).toMatchObject({ digits: 0, warnings: [expect.stringMatching(/no digit/)] });
});

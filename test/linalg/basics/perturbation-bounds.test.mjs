import * as ef from 'eigenforge';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expectThrows, seeded } from '../../support/harness.mjs';

const { add, matmul, norm, scale, subtract } = ef;
const chain = (...factors) => factors.reduce((total, factor) => matmul(total, factor));
const inverseOf = (a) => ef.qr(a).solve(ef.eye(a.rows)).x;

/** A = X D Y has the pseudoinverse Y⁺ D⁻¹ X⁺, which is accurate however graded D is. */
function solved({ x, d, y, b }) {
  const xInverse = inverseOf(x);
  const pinv = chain(inverseOf(y), ef.diag(d.map((entry) => 1 / entry)), xInverse);
  return { pinv, solution: matmul(pinv, b), residual: subtract(b, chain(x, xInverse, b)) };
}

const size = fc.constantFrom(0, 1e-6, 1e-2, 0.3, 0.9);
const problems = fc
  .tuple(fc.integer({ min: 1, max: 3 }), fc.nat(2), fc.nat(2), fc.nat(), fc.constantFrom(0.5, 1e-10))
  .map(([rank, moreRows, moreCols, firstSeed, grading]) => {
    let seed = firstSeed;
    const random = (rows, cols, length) => {
      const a = ef.randomMatrix(rows, cols, { seed: seed++, distribution: 'normal' });
      return scale(a, length / norm(a, 2));
    };
    const nearIdentity = (rows, cols) => add(ef.eye(rows, cols), random(rows, cols, 0.5));
    const [m, n] = [rank + moreRows, rank + moreCols];
    const d = Array.from({ length: rank }, (_, k) => grading ** k);
    return { m, n, random, factors: { x: nearIdentity(m, rank), d, y: nearIdentity(rank, n), b: random(m, 1, 1) } };
  });

/** The test's own arithmetic, and the bounds that are attained, need this much room. */
const ROUNDING = 1e-11;

function expectCovered(bound, before, after) {
  expect(norm(subtract(after.solution, before.solution)) / norm(before.solution)).toBeLessThanOrEqual(
    bound.solution + ROUNDING,
  );
  expect(norm(subtract(after.residual, before.residual))).toBeLessThanOrEqual(bound.residual + ROUNDING);
}

test('the bounds hold for (I + E) A (I + F)', () => {
  const property = fc.property(problems, size, size, size, ({ m, n, random, factors }, left, right, errorInB) => {
    const [e, f] = [random(m, m, left), random(n, n, right)];
    const before = solved(factors);
    const after = solved({
      x: matmul(add(ef.eye(m), e), factors.x),
      d: factors.d,
      y: matmul(factors.y, add(ef.eye(n), f)),
      b: add(factors.b, random(m, 1, errorInB)),
    });
    const change = subtract(after.pinv, before.pinv);
    const [first, second] = [norm(before.pinv, 2), norm(after.pinv, 2)];
    const bound = ef.pinvPerturbationBound({ left, right });
    expect(norm(change, 2) / first).toBeLessThanOrEqual(bound.spectral + ROUNDING);
    expect(norm(change, 2) / second).toBeLessThanOrEqual(bound.spectralOfPerturbed + ROUNDING);
    for (const kind of [2, 'frobenius', 'nuclear']) {
      const { unitarilyInvariant } = ef.pinvPerturbationBound({ left: norm(e, kind), right: norm(f, kind) });
      expect(norm(change, kind) / Math.min(first, second)).toBeLessThanOrEqual(unitarilyInvariant + ROUNDING);
    }
    const amplification = first / norm(before.solution);
    expectCovered(ef.lstsqPerturbationBound({ left, right, errorInB, amplification }), before, after);
  });
  fc.assert(property, seeded(400));
});

test('the bounds hold for perturbed factors', () => {
  const small = fc.constantFrom(0, 1e-6, 0.1);
  const property = fc.property(
    problems,
    small,
    small,
    small,
    small,
    ({ random, factors }, errorInX, errorInD, errorInY, errorInB) => {
      const disturb = (a, error) => add(a, random(a.rows, a.cols, error * norm(a, 2)));
      const condition = (a) => norm(a, 2) * norm(inverseOf(a), 2);
      const { x, d, y, b } = factors;
      const before = solved(factors);
      const after = solved({
        x: disturb(x, errorInX),
        d: d.map((entry) => entry * (1 + random(1, 1, errorInD).get(0, 0))),
        y: disturb(y, errorInY),
        b: disturb(b, errorInB),
      });
      const amplification = norm(before.pinv, 2) / norm(before.solution);
      const sizes = { errorInX, errorInD, errorInY, errorInB, amplification };
      expectCovered(
        ef.factorPerturbationBound({ ...sizes, conditionOfX: condition(x), conditionOfY: condition(y) }),
        before,
        after,
      );
    },
  );
  fc.assert(property, seeded(300));
});

test('the bounds have their first-order values, and none beyond their range', () => {
  const tiny = 1e-9;
  expect(ef.pinvPerturbationBound({ left: tiny, right: tiny }).spectral / tiny).toBeCloseTo(Math.sqrt(6), 7);
  const { solution, residual } = ef.lstsqPerturbationBound({
    left: tiny,
    right: tiny,
    errorInB: tiny,
    amplification: 10,
  });
  expect(solution / tiny).toBeCloseTo(Math.SQRT2 + 10 * (1 + Math.SQRT2), 6);
  expect(residual / tiny).toBeCloseTo(Math.sqrt(5), 7);
  expect(ef.pinvPerturbationBound({ right: 1 }).spectral).toBe(Infinity);
  expect(ef.lstsqPerturbationBound({ left: 2, amplification: 1 }).solution).toBe(Infinity);
  expectThrows(() => ef.lstsqPerturbationBound({ left: 0.1 }), 'INVALID_ARGUMENT', /^amplification .* missing/);
});

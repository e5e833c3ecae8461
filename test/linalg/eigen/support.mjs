// Complex arithmetic on arrays of rows, and matrices whose eigenvalues are known exactly.
import { ComplexMatrix } from 'eigenforge';
import { expect } from 'vitest';
import { build, frobenius, mapEntries, randomSource, range } from '../../support/dense.mjs';

export const EPSILON = 2 ** -52;

/** One Jordan block at −1, whose computed eigenvalues miss by more than 1. */
export const HIDDEN_JORDAN_BLOCK = [
  [-90001, 769000, -690000],
  [-810000, 6909999, -6200000],
  [-891000, 7601000, -6820001],
];

export const complex = (z) => (typeof z === 'number' ? { re: z, im: 0 } : z);
export const plus = (a, b) => ({ re: a.re + b.re, im: a.im + b.im });
export const times = (a, b) => ({ re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re });
export const conjugate = ({ re, im }) => ({ re, im: -im });
export const distance = (a, b) => Math.hypot(complex(a).re - complex(b).re, complex(a).im - complex(b).im);
export const scaled = (z, factor) => (typeof z === 'number' ? z * factor : { re: z.re * factor, im: z.im * factor });
export const entries = (column) => column.toArray().flat();

function tabulate(rows, cols, entry) {
  const result = new ComplexMatrix(rows, cols);
  for (const i of range(rows)) for (const j of range(cols)) result.set(i, j, entry(i, j));
  return result;
}

export function adjoint(matrix) {
  const a = ComplexMatrix.from(matrix);
  return tabulate(a.cols, a.rows, (i, j) => conjugate(a.get(j, i)));
}

export function multiply(...factors) {
  return factors
    .map(ComplexMatrix.from)
    .reduce((a, b) =>
      tabulate(a.rows, b.cols, (i, j) =>
        range(a.cols).reduce((sum, k) => plus(sum, times(a.get(i, k), b.get(k, j))), complex(0)),
      ),
    );
}

export const diagonal = (values) => tabulate(values.length, values.length, (i, j) => (i === j ? values[i] : 0));
export const norm = (a) => frobenius(ComplexMatrix.from(a).data);

/** The Frobenius norm of the difference is within `scale` times a few roundings for each row. */
export function expectNear(actual, expected, scale = norm(expected)) {
  const [a, b] = [actual, expected].map(ComplexMatrix.from);
  expect([a.rows, a.cols]).toEqual([b.rows, b.cols]);
  const allowed = 10 * (2 + Math.max(a.rows, a.cols)) * EPSILON * scale;
  expect(frobenius(a.data.map((part, k) => part - b.data[k]))).toBeLessThanOrEqual(allowed);
}

export const expectUnitary = (q) => expectNear(multiply(adjoint(q), q), diagonal(range(q.rows).fill(1)), 1);

export function expectZeroBelow(a, band) {
  expect(a.toArray().flatMap((row, i) => row.filter((z, j) => i > j + band && distance(z, 0) !== 0))).toEqual([]);
}

export function randomEntries(rows, cols, seed, isComplex) {
  const random = randomSource(seed);
  return build(rows, cols, () => (isComplex ? { re: random(), im: random() } : random()));
}

/** Blocks are [eigenvalue, size]. */
export function jordanForm(blocks) {
  const places = blocks.flatMap(([value, size]) => range(size).map((k) => ({ value, continues: k > 0 })));
  const n = places.length;
  return build(n, n, (i, j) => (i === j ? places[i].value : Number(j === i + 1 && places[j].continues)));
}

export const valuesOf = (blocks) => blocks.flatMap(([value, size]) => range(size).fill(value));

/**
 * Adds ±1 or ±2 times one row to another, `steps` times, and as often for columns: inversely for a
 * similarity, and otherwise at random. Integer entries stay exact.
 */
export function shear(matrix, steps, seed, similarity = true) {
  const random = randomSource(seed);
  const n = matrix.length;
  const a = mapEntries(matrix, complex);
  const draw = () => {
    const i = Math.floor((n * (random() + 1)) / 2);
    return [
      i,
      (i + 1 + Math.floor(((n - 1) * (random() + 1)) / 2)) % n,
      Math.sign(random()) * (random() > 0.5 ? 2 : 1),
    ];
  };
  for (let step = 0; n > 1 && step < steps; step++) {
    const [i, j, factor] = draw();
    const [p, q, other] = similarity ? [i, j, factor] : draw();
    for (const k of range(n)) a[i][k] = plus(a[i][k], scaled(a[j][k], factor));
    for (const k of range(n)) a[k][q] = plus(a[k][q], scaled(a[k][p], -other));
  }
  expect(a.flat().every(({ re, im }) => Math.hypot(re, im) < 2 ** 48)).toBe(true);
  return a.flat().every(({ im }) => im === 0) ? mapEntries(a, ({ re }) => re) : a;
}

/** Each computed value can be paired with a true one of its own, within its error. */
export function expectCovered(values, errors, truth) {
  const computed = entries(values);
  const isWithin = (k, z) =>
    z === Infinity ? computed[k].re === z || errors[k] === z : distance(computed[k], z) <= errors[k];
  const partners = truth.map(() => -1);
  const pair = (k, tried) =>
    truth.some((z, j) => {
      if (tried.has(j) || !isWithin(k, z)) return false;
      if (partners[j] >= 0 && !pair(partners[j], tried.add(j))) return false;
      partners[j] = k;
      return true;
    });
  expect(computed).toHaveLength(truth.length);
  const unpaired = range(truth.length).filter((k) => !pair(k, new Set()));
  expect(unpaired.map((k) => ({ ...computed[k], error: errors[k] }))).toEqual([]);
}

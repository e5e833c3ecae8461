import { eig, hessenberg, Matrix, matmul, qr } from 'eigenforge';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  build,
  mapEntries,
  maxAbs,
  product,
  randomMatrix,
  randomSource,
  range,
  transpose,
} from '../../support/dense.mjs';
import { expectThrows, seeded, spyOnWarnings } from '../../support/harness.mjs';
import {
  adjoint,
  complex,
  conjugate,
  diagonal,
  distance,
  entries,
  expectCovered,
  expectNear,
  HIDDEN_JORDAN_BLOCK,
  jordanForm,
  multiply,
  norm,
  randomEntries,
  scaled,
  shear,
  valuesOf,
} from './support.mjs';

const SENSITIVE = [
  [-149, -50, -154],
  [537, 180, 546],
  [-27, -9, -25],
];

function checkedEig(a, options) {
  const result = eig(a, { left: true, ...options });
  const { values, vectors, leftVectors } = result;
  const lambda = diagonal(entries(values));
  expectNear(multiply(a, vectors), multiply(vectors, lambda), norm(a));
  expectNear(multiply(adjoint(leftVectors), a), multiply(lambda, adjoint(leftVectors)), norm(a));
  for (const { data, rows } of [vectors, leftVectors]) {
    for (const j of range(rows))
      expect(Math.hypot(...data.subarray(2 * rows * j, 2 * rows * (j + 1)))).toBeCloseTo(1, 14);
  }
  expect(entries(values)).toEqual(entries(values).sort((x, y) => x.re - y.re || x.im - y.im));
  return result;
}

const similarlyScaled = (a, exponents) => mapEntries(a, (z, i, j) => scaled(z, 2 ** (exponents[i] - exponents[j])));

describe('values and vectors', () => {
  test('satisfy their equations at any order and scale', () => {
    const scale = fc.constantFrom(1, 1e300, 1e-290);
    const property = fc.property(
      fc.integer({ min: 1, max: 14 }),
      fc.nat(),
      fc.boolean(),
      scale,
      (n, seed, isComplex, factor) => {
        const a = mapEntries(randomEntries(n, n, seed, isComplex), (z) => scaled(z, factor));
        const { values, vectors, leftVectors, report } = checkedEig(a);
        const overlaps = multiply(adjoint(leftVectors), vectors);
        for (const k of range(n)) expect(report.conditions[k] * distance(overlaps.get(k, k), 0)).toBeCloseTo(1, 10);
        expect(report.digits).toBeGreaterThan(10);
        const alone = eig(a, { vectors: false });
        expect(Object.keys(alone)).toEqual(['values', 'report']);
        expect(alone.values).toEqual(values);
      },
    );
    fc.assert(property, seeded(40));
  });

  test('come in exact conjugate pairs for a real matrix', () => {
    const { values, vectors } = checkedEig([
      [1, -2, 0],
      [2, 1, 5],
      [0, 0, 7],
    ]);
    expect(distance(values.get(1, 0), { re: 1, im: 2 })).toBeLessThan(1e-15);
    expect(values.get(0, 0)).toEqual(conjugate(values.get(1, 0)));
    for (const [minus, plus, real] of vectors.toArray()) {
      expect(distance(minus, conjugate(plus))).toBe(0);
      expect(real.im).toBe(0);
    }
  });

  test('of Qᵀ diag(1..20) Q are right to 1e-13', () => {
    const q = qr(randomMatrix(20, 20, 5)).q.toArray();
    const { values, report } = checkedEig(
      product(
        transpose(q),
        mapEntries(q, (x, i) => (i + 1) * x),
      ),
    );
    expect(maxAbs(entries(values).map((z, k) => distance(z, k + 1)))).toBeLessThan(1e-13);
    expect(report.digits).toBeGreaterThanOrEqual(13);
  });

  test('of a Hermitian matrix are real and orthonormal', () => {
    const i = { re: 0, im: 1 };
    const { values, vectors, report } = checkedEig([
      [0, i, i],
      [conjugate(i), 0, 1],
      [conjugate(i), 1, 0],
    ]);
    expectCovered(values, report.valueErrors, [-1, -1, 2]);
    expectNear(multiply(adjoint(vectors), vectors), diagonal([1, 1, 1]));
    expect(report).toMatchObject({ method: 'hermitian', condition: 1, digits: 14, warnings: [] });
  });

  test('of empty, 1×1, zero and triangular matrices are exact', () => {
    expect(eig([])).toMatchObject({ values: { rows: 0, cols: 1 }, vectors: { rows: 0 }, report: { digits: 15 } });
    for (const a of [
      [[-3]],
      [[{ re: 1, im: 2 }]],
      build(3, 3, () => 0),
      [
        [1e-300, 0],
        [0, 1e300],
      ],
      [
        [1, 0],
        [1e9, 2],
      ],
    ]) {
      const { values, report } = checkedEig(a);
      expect(entries(values)).toEqual(a.map((row, k) => complex(row[k])));
      expect(report).toMatchObject({ errorEstimate: 0, defective: false, warnings: [] });
    }
  });

  test('that overflow are refused', () => {
    expectThrows(
      () =>
        eig([
          [1.5e308, 1e308],
          [1.2e308, 1.5e308],
        ]),
      'OVERFLOW',
      /an eigenvalue exceeds/,
    );
  });
});

describe('conditions', () => {
  test('are those of the matrix as given', () => {
    const { values, report } = checkedEig(SENSITIVE);
    expect(maxAbs(entries(values).map((z, k) => distance(z, k + 1)))).toBeLessThan(1e-9);
    expect([...report.conditions].map((x) => x.toFixed(2))).toEqual(['603.64', '395.24', '219.29']);
    expectCovered(values, report.valueErrors, [1, 2, 3]);
  });

  test('of the vectors are the gaps of a normal matrix, and smaller otherwise', () => {
    const { separations } = eig(
      [
        [0, 1, 0],
        [-1, 0, 0],
        [0, 0, 5],
      ],
      { separations: true },
    ).report;
    expect(maxAbs([2, 2, Math.sqrt(26)].map((gap, k) => gap - separations[k]))).toBeLessThan(1e-14);
    // At 0, the rest is [1 1000; 0 2], whose least singular value is 0.002.
    const { report } = eig(
      [
        [0, 0, 0],
        [0, 1, 1000],
        [0, 0, 2],
      ],
      { separations: true },
    );
    expect(report.separations[0]).toBeCloseTo(0.002, 4);
    expect(eig([[2]], { separations: true }).report.separations[0]).toBe(Infinity);
  });
});

describe('error estimates', () => {
  const part = fc.integer({ min: -3, max: 3 });
  const blocksOf = (value, max) =>
    fc.array(fc.tuple(value, fc.integer({ min: 1, max })), { minLength: 1, maxLength: 4 });
  const eitherKind = (max) => fc.oneof(blocksOf(part, max), blocksOf(fc.record({ re: part, im: part }), max));

  test('cover the error of any Jordan structure', () => {
    spyOnWarnings();
    const property = fc.property(eitherKind(4), fc.nat(30), fc.nat(), fc.boolean(), (blocks, steps, seed, balance) => {
      const { values, report } = checkedEig(shear(jordanForm(blocks), steps, seed), { balance });
      expectCovered(values, report.valueErrors, valuesOf(blocks));
    });
    fc.assert(property, seeded(150));
  });

  test('cover the error of nearly defective matrices', () => {
    spyOnWarnings();
    const property = fc.property(fc.integer({ min: 2, max: 5 }), fc.nat(30), fc.nat(), (n, bits, seed) => {
      const truth = range(n).map((k) => 1 + k * 2 ** -bits);
      const { values, report } = eig(
        shear(
          build(n, n, (i, j) => (i === j ? truth[i] : Number(j === i + 1))),
          6,
          seed,
        ),
      );
      expectCovered(values, report.valueErrors, truth);
    });
    fc.assert(property, seeded(150));
  });

  test('cover the error of circulants, whose conditions of 1 leave no slack', () => {
    const entry = fc.integer({ min: -100, max: 100 });
    const property = fc.property(entry, entry, entry, (x, y, z) => {
      const { values, report } = eig([
        [x, y, z],
        [z, x, y],
        [y, z, x],
      ]);
      const pair = { re: x - (y + z) / 2, im: Math.sqrt(0.75) * (y - z) };
      expectCovered(values, report.valueErrors, [x + y + z, pair, conjugate(pair)]);
    });
    fc.assert(property, seeded(1000));
  });

  test('leave no digit where first order would promise one', () => {
    const spy = spyOnWarnings();
    const { values, report } = eig(HIDDEN_JORDAN_BLOCK);
    expectCovered(values, report.valueErrors, [-1, -1, -1]);
    expect(report).toMatchObject({ digits: 0, defective: true });
    expect(spy).toHaveBeenCalledExactlyOnceWith('no digit of the eigenvalues is assured', expect.anything());
  });

  test('charge each eigenvalue for its own largest block alone', () => {
    const blocks = [
      [1, 2],
      [1, 2],
      [1, 2],
      [4, 1],
    ];
    const { report } = checkedEig(shear(jordanForm(blocks), 14, 3));
    expect(report.valueErrors[0]).toBeLessThan(1e-5);
    expect(report.valueErrors[6]).toBeLessThan(1e-11);
    expect(report.defective).toBe(true);
    expect(eig(jordanForm(blocks)).report).toMatchObject({ digits: 15, defective: true });
  });

  test('stay small at repeated semisimple eigenvalues, whose vectors are a basis', () => {
    const spy = spyOnWarnings();
    const property = fc.property(fc.array(fc.nat(2), { minLength: 2, maxLength: 12 }), fc.nat(), (truth, seed) => {
      const a = shear(jordanForm(truth.map((value) => [value, 1])), truth.length, seed);
      const { values, report } = checkedEig(a);
      expectCovered(values, report.valueErrors, truth);
      expect(report.digits).toBeGreaterThanOrEqual(10);
      expect(report.defective).toBe(false);
    });
    fc.assert(property, seeded(100));
    expect(spy).not.toHaveBeenCalled();
  });

  test.each([5, 40, 150])('stay small for a matrix of rank 1 and order %i', (n) => {
    const spy = spyOnWarnings();
    const { values, report } = eig(build(n, n, (i) => i + 1));
    expectCovered(values, report.valueErrors, [...range(n - 1).fill(0), (n * (n + 1)) / 2]);
    expect(report.digits).toBeGreaterThanOrEqual(11);
    expect(report.warnings).toEqual([`${n - 1} of the eigenvalues cannot be told from zero`]);
    expect(spy).not.toHaveBeenCalled();
  });

  test('hold for a large matrix with many Jordan blocks', () => {
    const blocks = range(70).map((k) => [k, 2]);
    const { values, report } = eig(shear(jordanForm(blocks), 200, 1));
    expectCovered(values, report.valueErrors, valuesOf(blocks));
    expect(report.digits).toBeGreaterThanOrEqual(4);
  });
});

describe('balancing', () => {
  test('undoes a scaling over 100 or 300 decades', () => {
    const property = fc.property(
      fc.integer({ min: 2, max: 8 }),
      fc.nat(),
      fc.constantFrom(166, 490),
      (n, seed, bits) => {
        const random = randomSource(seed);
        const truth = range(n).map((k) => k - 2);
        const a = shear(jordanForm(truth.map((value) => [value, 1])), 2 * n, seed);
        const { values, report } = checkedEig(
          similarlyScaled(
            a,
            truth.map(() => Math.round(bits * random())),
          ),
        );
        expectCovered(values, report.valueErrors, truth);
        expect(report.digits).toBeGreaterThanOrEqual(8);
      },
    );
    fc.assert(property, seeded(100));
  });

  test('undoes a steady scaling along a band, where rows and columns already match', () => {
    const n = 40;
    const { values, report } = checkedEig(build(n, n, (i, j) => (Math.abs(i - j) === 1 ? 256 ** (i - j) : 0)));
    expectCovered(
      values,
      report.valueErrors,
      range(n).map((k) => 2 * Math.cos((Math.PI * (k + 1)) / (n + 1))),
    );
    expect(report.digits).toBeGreaterThanOrEqual(12);
  });

  test('keeps values and vectors that huge entries outside their block would swamp', () => {
    const { values, report } = checkedEig([
      [5, 1e300, 1e300],
      [0, 1, 4],
      [0, 1, 1],
    ]);
    expectCovered(values, report.valueErrors, [-1, 3, 5]);
    expect(report.digits).toBeGreaterThanOrEqual(13);
    const { vectors } = checkedEig([
      [1, 1, 0],
      [0, 2, 1e80],
      [0, 0, 3],
    ]);
    expect(vectors.get(0, 1).re).toBeCloseTo(Math.SQRT1_2, 15);
  });

  test('takes 1e300 and 1e-300 in one matrix', () => {
    const { values, report } = checkedEig([
      [1, 2 ** 1000],
      [2 ** -998, 1],
    ]);
    expectCovered(values, report.valueErrors, [-1, 3]);
    expect(report.digits).toBeGreaterThanOrEqual(13);
  });

  test('does not spoil the residuals of a nearly triangular matrix', () => {
    for (const corner of [1e-8, 1e-16, 1e-32, 1e-100]) {
      checkedEig([
        [1, 1, 0, 0],
        [0, 2, 1, 0],
        [0, 0, 3, 1],
        [corner, 0, 0, 4],
      ]);
      checkedEig(build(9, 9, (i, j) => (j >= i ? Math.sin(1 + i + 3 * j) : corner * Math.cos(i * j))));
    }
  });

  test('keeps small residuals and accurate values together on graded matrices', () => {
    spyOnWarnings();
    const property = fc.property(fc.integer({ min: 2, max: 8 }), fc.nat(), fc.boolean(), (n, seed, isComplex) => {
      const random = randomSource(seed + 1);
      checkedEig(mapEntries(randomEntries(n, n, seed, isComplex), (z) => scaled(z, 10 ** (20 * random()))));
    });
    fc.assert(property, seeded(100));
  });

  test('does not spoil the eigenvalues of a Hessenberg form', () => {
    const n = 60;
    const q = qr(randomMatrix(n, n, 2)).q;
    const t = build(n, n, (i, j) => (i === j ? 0.7 ** i : j > i ? 0.01 * 0.7 ** i : 0));
    const { h } = hessenberg(matmul(matmul(q, t), Matrix.from(transpose(q.toArray()))));
    const { errorEstimate } = eig(h).report;
    expect(errorEstimate).toBeLessThanOrEqual(10 * eig(h, { balance: false }).report.errorEstimate);
  });
});

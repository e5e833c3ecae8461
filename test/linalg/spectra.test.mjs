import { cond, eigh, hilbert, Matrix, qr, svd } from 'eigenforge';
import * as promises from 'eigenforge/promises';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  chain,
  departureFromOrthonormal,
  embed,
  extract,
  hermitianPart,
  randomEmbedded,
  reconstructionError,
  scaleEmbedded,
  wholeNumbers,
} from '../support/complex.mjs';
import {
  build,
  difference,
  frobenius,
  identity,
  mapEntries,
  maxAbs,
  product,
  randomMatrix,
  range,
  relativeError,
  transpose,
} from '../support/dense.mjs';
import {
  anyGrading,
  anyScalars,
  anySeed,
  expectEigenvaluesWithin,
  expectSingularValuesWithin,
  randomScales,
} from '../support/grading.mjs';
import { expectThrows, readFixture, seeded, useThreads } from '../support/harness.mjs';
import { fixedPoint } from '../support/high-precision.mjs';

const exact = fixedPoint(1500);
const side = fc.integer({ min: 1, max: 7 });
const runs = Number(process.env.PROPERTY_RUNS ?? 40);

/** Dense, with zeros, or the exact product of two thinner matrices. */
function patterned(pattern, scalars, m, n, seed) {
  if (pattern === 'dense') return randomEmbedded(scalars, m, n, seed);
  if (pattern === 'sparse')
    return randomEmbedded(scalars, m, n, seed, (value, i, j) => (Math.sin(seed + 7 * i * j + i + j) > 0 ? value : 0));
  const inner = 1 + (seed % Math.min(m, n));
  return product(
    randomEmbedded(scalars, m, inner, seed, wholeNumbers),
    randomEmbedded(scalars, inner, n, seed + 1, wholeNumbers),
  );
}
const anyPattern = fc.constantFrom('dense', 'dense', 'sparse', 'dependent');

describe.each(['auto', 'jacobi', 'divide-and-conquer'])('method: %s', (method) => {
  test('svd reproduces any matrix, and its error estimates hold', () => {
    fc.assert(
      fc.property(
        anyScalars,
        anyPattern,
        side,
        side,
        anyGrading,
        anyGrading,
        anySeed,
        (scalars, pattern, m, n, rowBits, columnBits, seed) => {
          const a = scaleEmbedded(
            patterned(pattern, scalars, m, n, seed),
            randomScales(m, rowBits, seed),
            randomScales(n, columnBits, seed + 1),
          );
          const { u, s, v, report } = svd(extract(a, scalars), { method, vectors: seed % 2 ? true : 'full' });
          expect([u.cols, v.cols]).toEqual(seed % 2 ? [s.length, s.length] : [m, n]);
          expect(
            Math.max(departureFromOrthonormal(u), departureFromOrthonormal(v), reconstructionError(a, u, s, v)),
          ).toBeLessThan(1e-13);
          expectSingularValuesWithin(exact, exact.matrix(a), s, report.valueErrors);
          if (pattern === 'dense' && method !== 'divide-and-conquer') expect(report.digits).toBeGreaterThanOrEqual(7);
        },
      ),
      seeded(runs),
    );
  });

  test('eigh reproduces any Hermitian matrix, and its error estimates hold', () => {
    fc.assert(
      fc.property(
        anyScalars,
        anyPattern,
        side,
        fc.boolean(),
        anyGrading,
        anySeed,
        (scalars, pattern, n, definite, bits, seed) => {
          const [b, scales] = [patterned(pattern, scalars, n, n, seed), randomScales(n, bits, seed)];
          const a = scaleEmbedded(
            definite ? hermitianPart(product(b, transpose(b))) : hermitianPart(b),
            scales,
            scales,
          );
          const matrix = extract(a, scalars);
          const { values, vectors, report } = eigh(matrix, { method });
          expect(
            Math.max(departureFromOrthonormal(vectors), reconstructionError(a, vectors, values, vectors)),
          ).toBeLessThan(1e-13);
          expectEigenvaluesWithin(
            exact,
            exact.matrix(hermitianPart(mapEntries(embed(matrix), (value) => value / 2))),
            values,
            report.valueErrors,
          );
        },
      ),
      seeded(runs),
    );
  });

  test('zero, empty and 1×1 matrices, and entries near the ends of the range', () => {
    for (const [m, n] of [
      [0, 0],
      [0, 3],
      [2, 0],
      [2, 3],
    ]) {
      const { u, s, v, report } = svd(new Matrix(m, n), { method, vectors: 'full' });
      expect([[...s], u.cols, v.cols, report.rank, report.warnings]).toEqual([
        new Array(Math.min(m, n)).fill(0),
        m,
        n,
        0,
        [],
      ]);
      expect(departureFromOrthonormal(u) + departureFromOrthonormal(v)).toBe(0);
      expect([...eigh(new Matrix(m, m), { method }).values]).toEqual(new Array(m).fill(0));
    }
    expect([svd([[-3]], { method }).s[0], eigh([[-3]], { method }).values[0]]).toEqual([
      expect.closeTo(3, 14),
      expect.closeTo(-3, 14),
    ]);
    for (const scale of [1e300, 1e-300, 5e307]) {
      const a = [
        [scale, 2 * scale],
        [2 * scale, scale],
      ];
      expect(
        relativeError(
          svd(a, { method }).s.map((value) => value / scale),
          [3, 1],
        ),
      ).toBeLessThan(1e-15);
      expect(
        relativeError(
          eigh(a, { method }).values.map((value) => value / scale),
          [-1, 3],
        ),
      ).toBeLessThan(1e-15);
    }
    for (const decompose of [svd, eigh])
      expectThrows(
        () =>
          decompose(
            build(2, 2, () => 1.5e308),
            { method },
          ),
        'OVERFLOW',
        /exceeds/,
      );
  });

  test('Qᵀ diag(1, …, 20) Q has those eigenvalues to 1e-13', () => {
    const q = qr(randomMatrix(20, 20, 1)).q.toArray();
    const a = chain(
      transpose(q),
      mapEntries(identity(20), (value, i) => value * (i + 1)),
      q,
    );
    expect(maxAbs(eigh(a, { method }).values.map((value, k) => value - k - 1))).toBeLessThan(1e-13);
  });
});

test('small ordinary matrices of every order take their own kernels, which agree with LAPACK', () => {
  for (const n of range(26).map((k) => k + 1)) {
    const [general, symmetric] = [randomMatrix(n + (n % 3), n, n), hermitianPart(randomMatrix(n, n, n))];
    const [{ u, s, v, report }, { values, vectors }] = [svd(general), eigh(symmetric)];
    expect(report.method === 'small-jacobi').toBe(general.length <= 12);
    expect(relativeError(s, svd(general, { method: 'divide-and-conquer' }).s)).toBeLessThan(4e-15);
    expect(relativeError(values, eigh(symmetric, { method: 'divide-and-conquer' }).values)).toBeLessThan(4e-15);
    expect(
      Math.max(
        reconstructionError(embed(general), u, s, v),
        reconstructionError(embed(symmetric), vectors, values, vectors),
      ),
    ).toBeLessThan(1e-14);
    expect(Math.max(...[u, v, vectors].map(departureFromOrthonormal))).toBeLessThan(1e-14);
  }
});

test('the path follows the grading', () => {
  const ordinary = hermitianPart(randomMatrix(30, 30, 1));
  const graded = mapEntries(ordinary, (value, i, j) => value * 2 ** (i + j));
  expect([ordinary, graded].flatMap((a) => [svd(a).report.method, eigh(a).report.method])).toEqual([
    'divide-and-conquer',
    'divide-and-conquer',
    'complete-pivoting-qr+jacobi',
    'bunch-parlett+implicit-jacobi',
  ]);
});

test('values 600 decades apart in one matrix', () => {
  const a = [
    [1e300, 0.5],
    [0.5, 1e-300],
  ];
  for (const values of [eigh(a).values, svd(a).s.toReversed(), eigh(a, { method: 'implicit-jacobi' }).values]) {
    expect([values[0] / 0.75e-300, values[1] / 1e300]).toEqual([expect.closeTo(1, 14), expect.closeTo(1, 14)]);
  }
});

test.each([
  ['auto', 'pivoted-cholesky+jacobi'],
  ['implicit-jacobi', 'bunch-parlett+implicit-jacobi'],
])('a definite 3×3 over 40 decades, by %s', (method, path) => {
  const { values, report } = eigh(
    [
      [1, 1e9, 1e19],
      [1e9, 1e20, 1e29],
      [1e19, 1e29, 1e40],
    ],
    { method },
  );
  expect(maxAbs([0.9818181818181818, 9.9e19, 1e40].map((value, k) => values[k] / value - 1))).toBeLessThan(1e-14);
  expect(report.method).toBe(path);
});

test('a 2×2 pivot across unlike scales costs digits, which the report knows', () => {
  const withLastScale = (last) => {
    const scaling = [1, 2 ** -10, last];
    return eigh(
      mapEntries(
        [
          [3, 1, 0],
          [1, 1 / 3, 1],
          [0, 1, 1],
        ],
        (value, i, j) => value * scaling[i] * scaling[j],
      ),
      { scaling },
    );
  };
  const { values, report } = withLastScale(2 ** -50);
  const error = maxAbs([values[0] / -8.67370515337344e-19 - 1, values[1] / 8.673528688202683e-19 - 1]);
  expect(report.errorEstimate).toBeGreaterThan(error);
  expect(report.tau).toBe(2 ** 40);
  expect(withLastScale(2 ** -20).report.errorEstimate).toBeLessThan(1e-10);
});

test('the eigenvectors of an indefinite graded matrix are right to 1e-12', () => {
  const { input } = readFixture('accuracy.json').cases.find(({ name }) => name === 'eigh-indefinite-graded-40x40');
  const found = transpose(eigh(input.matrix).vectors.toArray());
  for (const [k, truth] of readFixture('indefinite-eigenvectors.json').vectors.entries()) {
    expect(
      Math.min(
        ...[1, -1].map((sign) =>
          frobenius(
            difference(
              found[k].map((value) => sign * value),
              truth,
            ),
          ),
        ),
      ),
    ).toBeLessThan(1e-12);
  }
});

test.each(['auto', 'jacobi'])('Hilbert 14 as a dense matrix gets a warning by %s', (method) => {
  const { values, report } = eigh(hilbert(14).toDense(), { method });
  expect(report.errorEstimate).toBeGreaterThan(Math.abs(values[0] - eigh(hilbert(14)).values[0]) / Math.abs(values[0]));
  expect(report.warnings).toEqual([expect.stringMatching(/no digit/)]);
});

test('the generalized problem, against the count of A − λ B', () => {
  fc.assert(
    fc.property(anyScalars, side, anyGrading, anySeed, (scalars, n, bits, seed) => {
      const [root, scales] = [randomEmbedded(scalars, n, n + 1, seed + 1, wholeNumbers), randomScales(n, bits, seed)];
      const a = scaleEmbedded(hermitianPart(randomEmbedded(scalars, n, n, seed)), scales, scales);
      const b = scaleEmbedded(
        mapEntries(product(root, transpose(root)), (value, i, j) => value + (i === j ? 1 : 0)),
        scales,
        scales,
      );
      const { values, vectors, report } = eigh(extract(a, scalars), { b: extract(b, scalars) });
      const v = embed(vectors);
      expect(maxAbs(difference(chain(transpose(v), b, v), identity(2 * n)))).toBeLessThan(1e-12);
      expect(
        maxAbs(
          difference(
            chain(transpose(v), a, v),
            build(2 * n, 2 * n, (i, j) => (i === j ? values[i >> 1] : 0)),
          ),
        ),
      ).toBeLessThan(1e-12);
      const below = (shift) =>
        exact.countBelow(
          mapEntries(
            exact.matrix(a),
            (value, i, j) => value - exact.times(exact.fromNumber(shift), exact.fromNumber(b[i][j])),
          ),
          0n,
        );
      for (const [k, value] of values.entries())
        expect([below(value - report.valueErrors[k]), below(value + report.valueErrors[k])]).toEqual([
          2 * k,
          2 * k + 2,
        ]);
    }),
    seeded(15),
  );
});

test.each(['real', 'complex'])(
  'Jacobi on many %s blocks agrees with LAPACK, and on two threads with itself',
  async (scalars) => {
    const a = extract(hermitianPart(randomEmbedded(scalars, 150, 150, 1)), scalars);
    const [singular, eigen] = [svd(a, { method: 'jacobi' }), eigh(a, { method: 'jacobi' })];
    expect(relativeError(singular.s, svd(a).s)).toBeLessThan(1e-14);
    expect(relativeError(eigen.values, eigh(a).values)).toBeLessThan(1e-14);
    expect(Math.max(departureFromOrthonormal(singular.v), departureFromOrthonormal(eigen.vectors))).toBeLessThan(1e-13);
    useThreads(2);
    expect(relativeError((await promises.svd(a, { method: 'jacobi' })).s, singular.s)).toBeLessThan(1e-14);
    expect(relativeError((await promises.eigh(a, { method: 'jacobi' })).values, eigen.values)).toBeLessThan(1e-14);
  },
);

test('a large, gently graded matrix, whose runs of columns LAPACK starts off, keeps every value', () => {
  // For a Hadamard matrix H, H D and D H have the singular values 16 d.
  const n = 256;
  const sign = (i, j) => (-1) ** [...(i & j).toString(2)].filter((bit) => bit === '1').length;
  const d = range(n).map((k) => 2 ** (-k / 5));
  const shuffled = (k) => d[(37 * k) % n];
  for (const a of [build(n, n, (i, j) => sign(i, j) * shuffled(j)), build(n, n, (i, j) => sign(i, j) * shuffled(i))]) {
    expect(maxAbs(svd(a).s.map((value, k) => value / (16 * d[k]) - 1))).toBeLessThan(1e-13);
  }
  // Graded on both sides: the determinant is that of the scales and of H.
  const a = build(n, n, (i, j) => sign(i, j) * (shuffled(i) * shuffled(j)));
  const logDet = d.reduce((sum, scale) => sum + 2 * Math.log(scale) + Math.log(16), 0);
  const [{ s }, { values }] = [svd(a), eigh(a)];
  for (const found of [s, values])
    expect(found.reduce((sum, value) => sum + Math.log(Math.abs(value)), 0)).toBeCloseTo(logDet, 9);
  expect(
    maxAbs(
      values
        .map(Math.abs)
        .sort()
        .reverse()
        .map((value, k) => value / s[k] - 1),
    ),
  ).toBeLessThan(1e-10);
});

test('a job sees its input as it was, through several native steps', async () => {
  const a = Matrix.from([
    [1e20, 0],
    [0, 1],
  ]);
  const pending = [promises.svd(a), promises.eigh(a), promises.solve(a, a), promises.cond(a)];
  a.data.fill(Number.NaN);
  const [{ s }, { values }, { x }, condition] = await Promise.all(pending);
  expect(
    maxAbs(difference([s[0] / 1e20, s[1], values[0], ...x.data, condition / 1e20], [1, 1, 1, 1, 0, 0, 1, 1])),
  ).toBeLessThan(1e-15);
});

test('a matrix that is symmetric up to its rounding is taken by its lower triangle', () => {
  expect(
    [
      ...eigh(
        [
          [1, 1e-17],
          [-1e-17, 0],
        ],
        { method: 'divide-and-conquer' },
      ).values,
    ].map(Math.round),
  ).toEqual([expect.closeTo(0, 15), 1]);
  expect(
    eigh([
      [2, 1 + 1e-10],
      [1, 2],
    ]).values[1],
  ).toBeCloseTo(3, 14);
});

test('cond', () => {
  expect(
    cond([
      [0.2161, 0.1441],
      [1.2969, 0.8648],
    ]) / 2.497e8,
  ).toBeCloseTo(1, 3);
  expect([
    cond(identity(3)),
    cond([
      [1, 2],
      [2, 4],
    ]),
    cond(range(2).map(() => [0, 0])),
  ]).toEqual([1, Infinity, Infinity]);
});

test.each([
  [
    () =>
      eigh([
        [1, 2],
        [3, 1],
      ]),
    'INVALID_ARGUMENT',
    /a must be symmetric, but a\[1\]\[0\] and a\[0\]\[1\] differ by 1/,
  ],
  [
    () =>
      eigh(
        [
          [1e6, 1],
          [2, 1],
        ],
        { method: 'jacobi' },
      ),
    'INVALID_ARGUMENT',
    /symmetric/,
  ],
  [() => eigh([[{ re: 1, im: 1 }]]), 'INVALID_ARGUMENT', /Hermitian/],
  [() => eigh([[1, 2]]), 'DIMENSION_MISMATCH', /square/],
  [() => eigh([[1]], { b: [[-1]] }), 'NOT_POSITIVE_DEFINITE', /b is not positive definite/],
  [() => eigh([[1]], { b: identity(2) }), 'DIMENSION_MISMATCH', /b must be 1×1/],
  [() => eigh([[1]], { scaling: [0] }), 'INVALID_ARGUMENT', /scaling/],
  [() => eigh([[Number.NaN]]), 'NON_FINITE', /NaN/],
  [
    () =>
      svd([
        [1, 2],
        [Infinity, 1],
      ]),
    'NON_FINITE',
    /Infinity at row 1, column 0/,
  ],
  [() => svd([[1, 2], [3]]), 'DIMENSION_MISMATCH', /equally long/],
  [() => svd([[1]], { method: 'qr' }), 'INVALID_ARGUMENT', /'auto', 'jacobi' or 'divide-and-conquer'/],
  [() => svd(new Matrix(1e6, 1), { vectors: 'full' }), 'TOO_LARGE', /full set/],
])('refuses %s', expectThrows);

// Every operation at n = 1000.
import * as ef from 'eigenforge';
import { expect, test } from 'vitest';

const n = 1000;
const general = ef.randomMatrix(n, n, { seed: 1, distribution: 'normal' });
const scales = ef.randomMatrix(n, 1, { seed: 2 }).data.map((u) => 2 ** Math.round(-70 * u));
const graded = (a) => ef.fromFunction(n, n, (i, j) => a.get(i, j) * scales[i] * scales[j]);
const sumOfLogs = (values) => values.reduce((sum, value) => sum + Math.log(Math.abs(value)), 0);
const departure = (q) => ef.norm(ef.subtract(ef.matmul(ef.adjoint(q), q), ef.eye(q.cols)), 'max');
const misfit = (a, u, s, v) => ef.norm(ef.subtract(ef.matmul(ef.matmul(u, ef.diag(s)), ef.adjoint(v)), a)) / ef.norm(a);

test('the SVD of a graded matrix has its determinant', () => {
  const { u, s, v, report } = ef.svd(graded(general));
  expect(Math.max(departure(u), departure(v), misfit(graded(general), u, s, v))).toBeLessThan(1e-13);
  expect(sumOfLogs(s)).toBeCloseTo(ef.logDet(general).logAbsDet + 2 * sumOfLogs(scales), 8);
  expect(report.digits).toBeGreaterThanOrEqual(8);
});

test('the eigenvalues of an indefinite graded matrix have its determinant and its inertia', () => {
  const symmetric = ef.add(general, ef.transpose(general));
  const { values, vectors } = ef.eigh(graded(symmetric));
  const plain = ef.eigh(symmetric, { vectors: false }).values;
  expect(Math.max(departure(vectors), misfit(graded(symmetric), vectors, values, vectors))).toBeLessThan(1e-13);
  expect(sumOfLogs(values)).toBeCloseTo(sumOfLogs(plain) + 2 * sumOfLogs(scales), 8);
  expect(values.filter((value) => value < 0).length).toBe(plain.filter((value) => value < 0).length);
});

test('a graded system has the scaled solution of the plain one', () => {
  const b = new Float64Array(n).fill(1);
  const truth = ef.solve(general, b, { refine: true }).x.map((value, i) => value / scales[i]);
  for (const solver of [ef.solve, ef.lstsq]) {
    expect(ef.norm(ef.subtract(solver(graded(general), scales).x, truth)) / ef.norm(truth)).toBeLessThan(1e-15);
  }
});

test('Cauchy and Vandermonde matrices', () => {
  const nodes = Float64Array.from({ length: n }, (_, k) => Math.cos((Math.PI * (k + 0.5)) / n));
  const interlaced = ef.cauchy(
    nodes,
    nodes.map((x) => -x + 1e-6),
  );
  expect(ef.allClose(ef.svd(interlaced, { vectors: false }).s, ef.svd(interlaced.toDense()).s, { rtol: 1e-9 })).toBe(
    true,
  );
  for (const a of [ef.hilbert(n), ef.vandermonde(nodes)]) {
    const { u, s, v } = ef.svd(a);
    expect(Math.max(departure(u), departure(v), misfit(a.toDense(), u, s, v))).toBeLessThan(1e-12);
  }
  const { values, report } = ef.eigh(ef.hilbert(n), { vectors: false });
  expect([values[0], report.rank]).toEqual([0, n]);
  expect(values[n - 1]).toBeCloseTo(ef.eigh(ef.hilbert(n).toDense(), { vectors: false }).values[n - 1], 12);
});

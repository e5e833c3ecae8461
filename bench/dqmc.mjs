import { sweepRow } from './sweep.mjs';
import { printTable } from './table.mjs';

const CASES = [
  { side: 8, mu: 0, limit: 400 },
  { side: 16, mu: 0, limit: 230 },
  { side: 8, mu: -0.5, limit: 830 },
  { side: 16, mu: -0.5, limit: 410 },
];

const rows = [];
for (const { limit, ...model } of CASES)
  rows.push({ ...(await sweepRow(model, 2e8 * model.side ** 2)), 'at most': limit });
printTable('One sweep with measurements: U = 4, dtau = 0.1, beta = 8, one thread', rows);

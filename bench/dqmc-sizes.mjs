import { sweepRow } from './sweep.mjs';
import { printTable } from './table.mjs';

const rows = [];
for (const side of [4, 6, 10, 12, 20, 24]) rows.push(await sweepRow({ side, mu: 0 }, 1.5e8 * side ** 2));
printTable('Other sizes of the same model', rows);

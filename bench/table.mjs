/**
 * Prints rows as a Markdown table, ready for docs/performance.md.
 * @param {string} title
 * @param {Record<string, string | number>[]} rows
 */
export function printTable(title, rows) {
  const names = Object.keys(rows[0]);
  const widths = names.map((name) => Math.max(name.length, ...rows.map((row) => String(row[name]).length)));
  /** @type {(cells: unknown[]) => string} */
  const line = (cells) => `| ${cells.map((cell, i) => String(cell).padEnd(widths[i])).join(' | ')} |`;
  const body = rows.map((row) => line(Object.values(row)));
  console.log(['', title, '', line(names), line(widths.map((width) => '-'.repeat(width))), ...body].join('\n'));
}

/** @param {number[]} values */
export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

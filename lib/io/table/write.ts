import { EigenforgeError } from '../../core/error.js';
import type { AnyMatrix } from '../../core/matrix.js';
import { formatReal } from '../numbers.js';
import { LONGEST_LINE } from '../text.js';

/** A complex entry is written 1+2j, which NumPy and MATLAB read too. */
export function* writeTable({ rows, cols, data, isComplex }: AnyMatrix, delimiter: string): Generator<string> {
  if (data.length === 0) {
    yield `# empty ${isComplex ? 'complex' : 'real'} matrix, ${rows} x ${cols}\n`;
    return;
  }
  const entry = (k: number): string => {
    if (!isComplex) return formatReal(data[k]);
    const imaginary = formatReal(data[2 * k + 1]);
    return `${formatReal(data[2 * k])}${imaginary[0] === '-' ? '' : '+'}${imaginary}j`;
  };
  for (let i = 0; i < rows; i++) {
    let line = entry(i);
    // A first row 0, 1, 2, … would look like the header that pandas writes.
    if (i === 0 && line === '0' && cols > 1 && data[rows] === 1) line = '0.0';
    for (let j = 1; j < cols && line.length <= LONGEST_LINE; j++) line += delimiter + entry(i + j * rows);
    if (line.length > LONGEST_LINE)
      throw new EigenforgeError('TOO_LARGE', `a row of ${cols} entries is too long for a line of text; use .npy`);
    yield `${line}\n`;
  }
}

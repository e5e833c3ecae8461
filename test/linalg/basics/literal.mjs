/** Rows from text such as '1 2; 3 4'. An entry such as '1,-2' is the complex number 1 − 2i. */
export function rows(text) {
  const entry = (word) => {
    const [re, im] = word.split(',').map(Number);
    return im === undefined ? re : { re, im };
  };
  return text.split(';').map((row) => row.trim().split(' ').map(entry));
}

export const vector = (...entries) => Float64Array.from(entries);

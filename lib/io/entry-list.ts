import { type AnyMatrix, type Complex, ComplexMatrix, Matrix } from '../core/matrix.js';
import { allocate, requireMemory } from '../core/memory.js';

/** Entries in the order of a file that does not announce its size, kept off the JavaScript heap. */
export class EntryList {
  length = 0;
  readonly #name: string;
  #re: Float64Array = new Float64Array(8);
  #im: Float64Array | undefined;

  constructor(name: string) {
    this.#name = name;
  }

  push(value: number | Complex): void {
    if (this.length === this.#re.length) {
      this.#re = this.#resized(this.#re, 2 * this.length);
      this.#im &&= this.#resized(this.#im, 2 * this.length);
    }
    if (typeof value === 'number') {
      this.#re[this.length++] = value;
    } else {
      this.#im ??= this.#resized([], this.#re.length);
      this.#re[this.length] = value.re;
      this.#im[this.length++] = value.im;
    }
  }

  /** The entries, taken row by row. The matrix is complex if any of them was. */
  toMatrix(rows: number, cols: number): AnyMatrix {
    const [re, im] = [this.#re, this.#im];
    const matrix = new (im ? ComplexMatrix : Matrix)(rows, cols);
    const { data } = matrix;
    for (let j = 0, k = 0; j < cols; j++) {
      for (let i = 0; i < rows; i++) {
        data[k++] = re[i * cols + j];
        if (im) data[k++] = im[i * cols + j];
      }
    }
    return matrix;
  }

  #resized(values: ArrayLike<number>, length: number): Float64Array {
    requireMemory(length, `reading ${this.#name}`);
    const larger = allocate(Float64Array, length);
    larger.set(values);
    return larger;
  }
}

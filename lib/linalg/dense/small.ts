// The short way to the addon for small real matrices; see native/binding/small.cpp. Each function
// returns undefined where the general path has to run, which includes every error.
import { addon } from '../../core/addon.js';
import { Matrix } from '../../core/matrix.js';
import type { NativeSolveReport } from './solution.js';

const LONGEST_SIDE = 24;
/** Beyond this LAPACK is faster, overhead and all. */
const LONGEST_JACOBI_SIDE = 12;
const HEADER = 8;
const SLOT = LONGEST_SIDE ** 2;
const REQUEST = { multiply: 0, solve: 1, qr: 2, svd: 3, eigh: 4 } as const;
const NO_VECTORS = new Matrix(0, 0);

const port = new Float64Array(HEADER + 3 * SLOT);
let serve: (() => void) | undefined;

function isSmall(a: unknown, longest = LONGEST_SIDE): a is Matrix {
  return (
    a instanceof Matrix &&
    a.rows <= longest &&
    a.cols <= longest &&
    a.data.length > 0 &&
    a.data.length === a.rows * a.cols
  );
}

function write(slot: number, { data }: Matrix): void {
  const offset = HEADER + slot * SLOT;
  if (data.length > 32) port.set(data, offset);
  else for (let k = 0; k < data.length; k++) port[offset + k] = data[k];
}

function readVector(slot: number, length: number): Float64Array {
  const offset = HEADER + slot * SLOT;
  if (length > 32) return port.slice(offset, offset + length);
  const data = new Float64Array(length);
  for (let k = 0; k < length; k++) data[k] = port[offset + k];
  return data;
}

function read(slot: number, rows: number, cols: number): Matrix {
  return new Matrix(rows, cols, readVector(slot, rows * cols));
}

function succeeds(request: number, a: Matrix, b?: Matrix): boolean {
  serve ??= addon().functions.smallMatrixPort(port) as () => void;
  port[0] = request;
  port[1] = a.rows;
  port[2] = a.cols;
  port[3] = b?.cols ?? 0;
  write(0, a);
  if (b) write(1, b);
  serve();
  return port[0] === 1;
}

export function smallProduct(a: unknown, b: unknown): Matrix | undefined {
  return isSmall(a) && isSmall(b) && a.cols === b.rows && succeeds(REQUEST.multiply, a, b)
    ? read(2, a.rows, b.cols)
    : undefined;
}

export function smallSolve(a: unknown, b: unknown): { x: Matrix; figures: NativeSolveReport } | undefined {
  if (!(isSmall(a) && isSmall(b) && succeeds(REQUEST.solve, a, b))) return undefined;
  const figures = {
    method: 'lu',
    rank: a.rows,
    condition: port[1],
    errorEstimate: port[2],
    residualNorm: port[3],
    refinementSteps: 0,
  };
  return { x: read(1, b.rows, b.cols), figures };
}

/** With the entries of A, as a plain array since that is far cheaper to allocate. */
export function smallQr(a: unknown): { q: Matrix; r: Matrix; entries: number[]; columnOrder: number[] } | undefined {
  if (!(isSmall(a) && a.rows >= a.cols && succeeds(REQUEST.qr, a))) return undefined;
  const entries = new Array<number>(a.data.length);
  for (let k = 0; k < entries.length; k++) entries[k] = a.data[k];
  const columnOrder: number[] = [];
  for (let j = 0; j < a.cols; j++) columnOrder.push(j);
  return { q: read(1, a.rows, a.cols), r: read(2, a.cols, a.cols), entries, columnOrder };
}

export function smallSvd(a: unknown, vectors: boolean): { u: Matrix; s: Float64Array; v: Matrix } | undefined {
  if (!(isSmall(a, LONGEST_JACOBI_SIDE) && a.rows >= a.cols && succeeds(REQUEST.svd, a))) return undefined;
  return {
    u: vectors ? read(0, a.rows, a.cols) : NO_VECTORS,
    s: readVector(1, a.cols),
    v: vectors ? read(2, a.cols, a.cols) : NO_VECTORS,
  };
}

export function smallEigh(a: unknown, vectors: boolean): { values: Float64Array; vectors: Matrix } | undefined {
  if (!(isSmall(a) && a.rows === a.cols && succeeds(REQUEST.eigh, a))) return undefined;
  return { values: readVector(1, a.rows), vectors: vectors ? read(0, a.rows, a.rows) : NO_VECTORS };
}

// NumPy's numeric types, by kind and size in bytes.

/** Reads one real number. 64-bit integers come as BigInt, since a double may not hold them. */
type Getter = (view: DataView, offset: number, littleEndian: boolean) => number | bigint;

export interface Dtype {
  isComplex: boolean;
  littleEndian: boolean;
  /** Of one real number, which is half of a complex entry. */
  bytes: number;
  get: Getter;
}

/** IEEE binary16: a sign, 5 bits of exponent with a bias of 15, and 10 bits of fraction. */
function fromHalf(bits: number): number {
  const sign = bits >> 15 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 31) return fraction ? Number.NaN : sign * Infinity;
  return exponent ? sign * (1024 + fraction) * 2 ** (exponent - 25) : sign * fraction * 2 ** -24;
}

const GETTERS: Record<string, Getter | undefined> = {
  b1: (view, offset) => (view.getUint8(offset) ? 1 : 0),
  i1: (view, offset) => view.getInt8(offset),
  u1: (view, offset) => view.getUint8(offset),
  i2: (view, offset, littleEndian) => view.getInt16(offset, littleEndian),
  u2: (view, offset, littleEndian) => view.getUint16(offset, littleEndian),
  i4: (view, offset, littleEndian) => view.getInt32(offset, littleEndian),
  u4: (view, offset, littleEndian) => view.getUint32(offset, littleEndian),
  i8: (view, offset, littleEndian) => view.getBigInt64(offset, littleEndian),
  u8: (view, offset, littleEndian) => view.getBigUint64(offset, littleEndian),
  f2: (view, offset, littleEndian) => fromHalf(view.getUint16(offset, littleEndian)),
  f4: (view, offset, littleEndian) => view.getFloat32(offset, littleEndian),
  f8: (view, offset, littleEndian) => view.getFloat64(offset, littleEndian),
};

/** From a description such as '<f8'. */
export function dtypeOf(descr: string): Dtype | undefined {
  const [, order, kind, size] = /^([<>|=]?)([biufc])(\d+)$/.exec(descr) ?? [];
  const isComplex = kind === 'c';
  const bytes = Number(size) / (isComplex ? 2 : 1);
  const get = GETTERS[`${isComplex ? 'f' : kind}${bytes}`];
  return get && { isComplex, littleEndian: order !== '>', bytes, get };
}

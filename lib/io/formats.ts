import { extname } from 'node:path';

export const FORMATS = ['mtx', 'npy', 'npz', 'csv', 'tsv', 'txt', 'json'] as const;
export type Format = (typeof FORMATS)[number];

const OTHER_EXTENSIONS = new Map<string, Format>([
  ['mm', 'mtx'],
  ['tab', 'tsv'],
  ['dat', 'txt'],
]);
const GZIP = /\.gz$/i;

export function isGzipName(path: string): boolean {
  return GZIP.test(path);
}

/** By the extension, before any .gz. */
export function formatOfName(path: string): Format | undefined {
  const extension = extname(path.replace(GZIP, '')).slice(1).toLowerCase();
  return FORMATS.find((format) => format === extension) ?? OTHER_EXTENSIONS.get(extension);
}

export function holdsSeveral(format: Format | undefined): boolean {
  return format === 'npz' || format === 'json';
}

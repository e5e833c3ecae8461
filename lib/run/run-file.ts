import { parse as parseToml, TomlError } from 'smol-toml';
import { EigenforgeError } from '../core/error.js';
import { describe, invalidArgument, isRecord, readChoice } from '../core/validate.js';
import { readBytes } from '../io/files.js';
import { decodeText } from '../io/text.js';
import { MODELS } from './models.js';

/** Room for a hopping matrix of a few thousand sites. */
const MOST_BYTES = 64e6;
const FORMAT_VERSION = 1;

export interface RunFile {
  model: string;
  parameters: Record<string, unknown>;
}

function parse(text: string, path: string): unknown {
  const isJson = /\.json$/i.test(path) || text.trimStart().startsWith('{');
  try {
    return isJson ? JSON.parse(text) : parseToml(text);
  } catch (cause) {
    const reason = (cause as Error).message.split('\n')[0].replace('Invalid TOML document: ', '');
    const position = /at position (\d+)/.exec(reason)?.[1];
    const jsonLine = position === undefined ? undefined : text.slice(0, Number(position)).split('\n').length;
    const line = cause instanceof TomlError ? cause.line : jsonLine;
    const place = line === undefined ? '' : ` at line ${line}, ${describe(text.split('\n')[line - 1]?.trim())}`;
    throw new EigenforgeError('PARSE_ERROR', `${path} is not valid ${isJson ? 'JSON' : 'TOML'}${place}: ${reason}`, {
      cause,
    });
  }
}

/** A TOML or JSON file with `model` and that model's own parameters. */
export async function readRunFile(path: string): Promise<RunFile> {
  const content = parse(decodeText(await readBytes(path, MOST_BYTES)), path);
  if (!isRecord(content)) throw invalidArgument(path, 'a table of keys and values', content);
  const { model, formatVersion = FORMAT_VERSION, ...parameters } = content;
  if (formatVersion !== FORMAT_VERSION) {
    throw invalidArgument(
      `formatVersion in ${path}`,
      `${FORMAT_VERSION} for this release of eigenforge`,
      formatVersion,
    );
  }
  return { model: readChoice(model, `model in ${path}`, Object.keys(MODELS)), parameters };
}

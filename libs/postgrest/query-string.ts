import { isUtf8 } from 'node:buffer';
import { errors } from '@rowgate/errors';

/** The value is null when the parameter has no equals sign. */
export type Parameter = readonly [name: string, value: string | null];

const ESCAPES = /(?:%[0-9a-f]{2})+/gi;

function decodeEscapes(run: string): string {
  const bytes = Buffer.from(run.replaceAll('%', ''), 'hex');
  if (!isUtf8(bytes)) {
    throw errors.invalidParameter(`"${run.slice(0, 30)}" is not UTF-8 once decoded`, 'Write a percent sign as %25.');
  }
  return bytes.toString();
}

/** A percent sign that starts no escape stands for itself, as people write it in `like` patterns. */
export function percentDecode(text: string): string {
  const spaced = text.includes('+') ? text.replaceAll('+', ' ') : text;
  return spaced.includes('%') ? spaced.replace(ESCAPES, decodeEscapes) : spaced;
}

/** Reads a query string or a form body. Order and repeats are kept. */
export function parseQueryString(text: string): Parameter[] {
  const parameters: Parameter[] = [];
  for (const part of text.split('&')) {
    if (part === '') continue;
    const equals = part.indexOf('=');
    parameters.push(
      equals < 0
        ? [percentDecode(part), null]
        : [percentDecode(part.slice(0, equals)), percentDecode(part.slice(equals + 1))],
    );
  }
  return parameters;
}

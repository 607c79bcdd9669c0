import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { ConfigModule } from '@nestjs/config';
import { closest, distance } from 'fastest-levenshtein';
import type { Environment } from './load-config';
import { StartupError, unreadable } from './startup-error';
import { VARIABLE_NAMES } from './variables';

const ASSIGNMENT = /^(?:export\s+)?([\w.-]+)\s*=(.*)$/;

/** The process's environment over the `.env` file of the working directory, if there is one. */
export async function readEnvironment(path = resolve('.env')): Promise<Environment> {
  const text = readText(path);
  if (text !== null) checkLines(path, text);
  await ConfigModule.forRoot({ envFilePath: path, ignoreEnvFile: text === null });
  return process.env;
}

function readText(path: string): string | null {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    // A Python virtual environment is often a directory of this name.
    if (code === 'ENOENT' || code === 'EISDIR') return null;
    throw unreadable(path, error);
  }
  if (bytes.includes(0) || !isUtf8(bytes)) throw new StartupError(`${path} is not UTF-8 text; save it as UTF-8`);
  return bytes.toString('utf8');
}

/** The parser skips or cuts what it does not understand, which would start the server with other settings. */
function checkLines(path: string, text: string): void {
  let openQuote: { mark: string; line: number } | null = null;
  const fail = (line: number, fault: string): never => {
    throw new StartupError(`${path}, line ${line}: ${fault}`);
  };
  for (const [index, raw] of text.split(/\r\n?|\n/).entries()) {
    const line = raw.trim();
    if (openQuote) {
      if (line.includes(openQuote.mark)) openQuote = null;
      continue;
    }
    if (line === '' || line.startsWith('#')) continue;
    const [, name = '', rest = ''] = ASSIGNMENT.exec(line) ?? fail(index + 1, 'write NAME=value, or start with #');
    const value = rest.trim();
    const mark = /^["'`]/.exec(value)?.[0];
    if (mark && !value.includes(mark, 1)) openQuote = { mark, line: index + 1 };
    const fault = VARIABLE_NAMES.includes(name) ? valueFault(name, value) : nameFault(name);
    if (fault) fail(index + 1, fault);
  }
  if (openQuote) fail(openQuote.line, 'the quote is never closed');
}

function valueFault(name: string, value: string): string | null {
  if (/^[‘’“”„]/.test(value)) return `${name} has curly quotes; use straight ones`;
  if (/^"[^"]*\\[nr]/.test(value)) return `double quotes make \\n and \\r line breaks; put ${name} in single quotes`;
  if (/^["'`]/.test(value)) {
    return /^(["'`])(?:(?!\1).)*\1\s*(?:#.*)?$/.test(value) ? null : `${name} must end at its closing quote`;
  }
  return /^[^#]*[^\s#]#/.test(value) ? `# starts a comment, so put the value of ${name} in quotes` : null;
}

/** Other programs may share the file, so only a near miss of one of our own names is refused. */
function nameFault(name: string): string | null {
  const upper = name.toUpperCase();
  const meant = closest(upper, VARIABLE_NAMES);
  const allowedTypos = meant.length > 7 ? 1 : 0;
  return distance(upper, meant) <= allowedTypos ? `${name} is not a setting; did you mean ${meant}?` : null;
}

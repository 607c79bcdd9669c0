import { errors } from '@rowgate/errors';
import { readDocument } from '@rowgate/json-query';
import type { Paced } from '@rowgate/parsing';
import { parse as parseToml, TomlError } from 'smol-toml';

/** A policy as plain JSON, which is how it is stored and shown. */
export type PolicyDocument = Readonly<Record<string, unknown>>;

const UNSTORABLE = /[\0\ud800-\udfff]/u;

function refuseLoss(key: string, value: unknown): unknown {
  if (typeof value === 'number' && !(Math.abs(value) <= Number.MAX_SAFE_INTEGER)) {
    throw errors.invalidPolicy(`the number at "${key}" is too large to keep exactly; write it as a string`);
  }
  if (UNSTORABLE.test(key) || (typeof value === 'string' && UNSTORABLE.test(value))) {
    throw errors.invalidPolicy('it has a NUL character, or half of a surrogate pair');
  }
  return value;
}

/** Refuses what would not come back from storage as it was meant. */
export function policyDocument(value: unknown): PolicyDocument {
  try {
    return JSON.parse(JSON.stringify(value, refuseLoss)) as PolicyDocument;
  } catch (error) {
    throw error instanceof RangeError ? errors.invalidPolicy('it is nested too deeply') : error;
  }
}

/** TOML is parsed in one piece. */
const MAX_TOML_LENGTH = 1024 * 1024;

function readToml(text: string): unknown {
  if (text.length > MAX_TOML_LENGTH) throw errors.tooComplex('characters of TOML', MAX_TOML_LENGTH);
  try {
    return parseToml(text.replace(/\r\n?/g, '\n'));
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const [problem] = error.message.replace('Invalid TOML document: ', '').split('\n');
    throw errors.invalidPolicy(`TOML line ${error.line}, column ${error.column}: ${problem ?? ''}`);
  }
}

/** Reads JSON or TOML. No TOML document starts with a brace, so the text itself tells which it is. */
export function* readPolicyText(text: string): Paced<PolicyDocument> {
  if (text.trim() === '') throw errors.invalidPolicy('it is empty');
  if (!text.trimStart().startsWith('{')) return policyDocument(readToml(text));
  // Unlike `JSON.parse`, this refuses a repeated key, which would drop a rule without a word.
  yield* readDocument(text);
  return policyDocument(JSON.parse(text));
}

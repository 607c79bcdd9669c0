import { type Json, JsonNumber, JsonSource } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { atOnce, JsonReader, type JsonRules, MAX_ELEMENTS, MAX_ROW_DEPTH, type Paced } from '@rowgate/parsing';
import { DocumentNode } from './document-node';

/** The depth keeps every recursion over a document far from the end of the stack. */
export const DOCUMENT_RULES: JsonRules = { depth: 200, strict: true };

/** An answer holds stored values, inside rows and embeds. */
export const ANSWER_RULES: JsonRules = { depth: MAX_ROW_DEPTH + 200, strict: true };

interface TreeOptions {
  readonly maxElements: number;
  /** Whether to leave the value in hand as text, which counts as one element. */
  readonly isData?: (reader: JsonReader, depth: number) => boolean;
}

function valueOf(reader: JsonReader): Json {
  switch (reader.token) {
    case 'object':
      return new Map();
    case 'array':
      return [];
    case 'string':
      return reader.string;
    case 'number':
      return new JsonNumber(reader.source);
    default:
      return reader.token === 'null' ? null : reader.token === 'true';
  }
}

/** Builds the value in hand without loss: numbers keep their digits, and keys their order. */
export function* readTree(
  reader: JsonReader,
  { maxElements, isData }: TreeOptions = { maxElements: Infinity },
): Paced<Json> {
  const root = valueOf(reader);
  const open = reader.opens ? [root] : [];
  for (let elements = 1; open.length > 0;) {
    if (reader.isDue()) yield;
    if (!reader.next()) {
      open.pop();
      continue;
    }
    if (++elements > maxElements) throw errors.tooManyElements(maxElements, reader.path);
    const parent = open[open.length - 1];
    const key = parent instanceof Map ? reader.key : '';
    const value =
      reader.opens && isData?.(reader, open.length) ? new JsonSource(yield* reader.skip()) : valueOf(reader);
    if (parent instanceof Map) parent.set(key, value);
    else if (Array.isArray(parent)) parent.push(value);
    if (reader.opens) open.push(value);
  }
  return root;
}

/** For text that is the server's own, or small: a stored policy, or a token's claims. */
export function parseDocument(text: string): DocumentNode {
  return new DocumentNode(atOnce(readTree(new JsonReader(text, DOCUMENT_RULES))));
}

/** Reads a document that a caller sent, all of which is instructions. */
export function* readDocument(text: string, isData?: TreeOptions['isData']): Paced<DocumentNode> {
  return new DocumentNode(yield* readTree(new JsonReader(text, DOCUMENT_RULES), { maxElements: MAX_ELEMENTS, isData }));
}

/** Whether it is the `values` or `args` of a query, or of an operation of a transaction. */
function isRowsOrArguments(reader: JsonReader, depth: number): boolean {
  if (depth !== 1 && depth !== 3) return false;
  const { key } = reader;
  return (key === 'values' || key === 'args') && (depth === 1 || reader.steps[0] === 'operations');
}

/** Reads a query or a transaction. Its rows and arguments stay text, so only the size of a body bounds them. */
export function readOperations(text: string): Paced<DocumentNode> {
  return readDocument(text, isRowsOrArguments);
}

/** Reads JSON that PostgreSQL wrote, to which no limit on documents applies. */
export function readAnswer(text: string): Paced<Json> {
  return readTree(new JsonReader(text, ANSWER_RULES));
}

import { AGGREGATES, type Field } from '@rowgate/ast';
import type { DocumentNode } from './document-node';

const MAX_STEPS = 64;
const STEP = /\.([^.[\]*"'\s]+)|\[(-?\d{1,9})\]|\["([^"]*)"\]|\['([^']*)'\]/y;

/** A column, and the JSONPath into it if one is given. The path ends in JSON. */
export function parseField(name: string, path: DocumentNode | undefined): Field {
  if (!path) return { name, path: [] };
  const text = path.short(path.string());
  const steps = [];
  if (!text.startsWith('$')) path.fail('a path starts with $, as in $.items[0].name');
  for (let position = 1; position < text.length; position = STEP.lastIndex) {
    STEP.lastIndex = position;
    const [, bare, index, doubleQuoted, singleQuoted] =
      STEP.exec(text) ?? path.fail(`expected .key, ["key"] or [index] at position ${position + 1}`);
    steps.push({ key: bare ?? doubleQuoted ?? singleQuoted ?? Number(index), asText: false });
    if (steps.length > MAX_STEPS) path.fail(`a path has at most ${MAX_STEPS} steps`);
  }
  return { name, path: steps };
}

/** The same field, with its path ending in text. */
export function asText(field: Field): Field {
  const last = field.path.at(-1);
  return last ? { ...field, path: field.path.with(-1, { ...last, asText: true }) } : field;
}

/** The aggregate of a field, if one is named. The count of `*` is that of the rows. */
export function withAggregate(field: Field, node: DocumentNode | undefined): Field {
  if (!node) return field;
  const name = node.oneOf(AGGREGATES);
  const ofRows = name === 'count' && field.name === '*';
  const addsJson = field.path.length > 0 && (name === 'sum' || name === 'avg');
  return { ...asText(field), aggregate: { name, ofRows, inputCast: addsJson ? 'numeric' : undefined } };
}

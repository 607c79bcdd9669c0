import { type Payload, unreadPayload } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import {
  checkAddedLength,
  checkKeyCount,
  JoinedText,
  MAX_ROW_DEPTH,
  type Members,
  objectText,
  type Paced,
} from '@rowgate/parsing';
import { decodeText, forEachRow, parseMediaType } from '@rowgate/postgrest';
import type { Context } from './context';
import type { Resource } from './model';

/** Rows that are written anew would lose a repeated key without a word. */
const STRICT_ROWS = { depth: MAX_ROW_DEPTH, strict: true };

/** Columns whose values the path gives. */
export type PathValues = ReadonlyMap<string, string>;

/** The body is JSON whatever its declared type, since `curl -d` declares a form. An empty one is an empty object. */
export function* bodyText({ request: { body, headers } }: Context): Paced<string> {
  const charset = parseMediaType(headers['content-type'] ?? 'application/json').parameters.get('charset');
  return (body ? yield* decodeText(body, charset) : '').trim() || '{}';
}

function withPathValues(row: Members, fixed: PathValues): string {
  for (const [column, value] of fixed) {
    const given = row.get(column) ?? value;
    if (given !== value && !(given.startsWith('"') && JSON.parse(given) === value)) {
      throw errors.invalidBody(`"${column}" differs between the body and the path`, 'Leave it out of the body.');
    }
    row.set(column, JSON.stringify(value));
  }
  return objectText(row);
}

/** A key that only some rows have gets its column's default in the others. */
export function* readPayload(context: Context, resource: Resource, fixed: PathValues = new Map()): Paced<Payload> {
  if (!context.request.body) return unreadPayload(context.values);
  const text = yield* bodyText(context);
  const keys = new Set<string>();
  const completed = new JoinedText();
  const added = fixed.size === 0 ? 0 : objectText(fixed).length;
  let fewest = Infinity;
  const shape = yield* forEachRow(
    text,
    (row, index) => {
      for (const key of row.keys()) keys.add(key);
      checkKeyCount(keys);
      fewest = Math.min(fewest, row.size);
      if (fixed.size === 0) return;
      checkAddedLength(added * (index + 1));
      completed.add(withPathValues(row, fixed));
    },
    fixed.size === 0 ? undefined : STRICT_ROWS,
  );

  const key = resource.primaryKey.find((name) => keys.has(name));
  if (key !== undefined && !context.options.settings.allowPrimaryKeysInInput) throw errors.primaryKeyInInput(key);
  const [opening, closing] = shape === 'array' ? ['[', ']'] : ['', ''];
  return {
    json: context.values.add(fixed.size === 0 ? text : completed.between(opening, closing)),
    shape,
    columns: [...new Set([...keys, ...fixed.keys()])].sort(),
    missingDefault: fewest < keys.size,
    textual: false,
  };
}

import { EVERYTHING, type Read } from '@rowgate/ast';
import type { Catalog, Table } from '@rowgate/catalog';
import { accessFromRows, compile, type Environment, nearest } from '@rowgate/compiler';
import { ApiError, errors } from '@rowgate/errors';
import { namedColumns, type Policy, type TableRule } from './model';

function unknown(place: string, what: string, name: string, known: Iterable<string>): ApiError {
  const guess = nearest(name, [...known]);
  return errors.invalidPolicy(
    `${place} names the ${what} "${name}", which does not exist${guess ? `; is it "${guess}"?` : ''}`,
  );
}

/** Computed fields and relationships and media handlers are functions too. */
function functionNames({ schemas, mediaHandlers }: Catalog): Set<string> {
  const tables = [...schemas.values()].flatMap((schema) => [...schema.tables.values()]);
  const handlers = [mediaHandlers, ...tables.map((table) => table.mediaHandlers)].flatMap((some) => [...some.values()]);
  return new Set([
    ...[...schemas.values()].flatMap((schema) => [...schema.routines.keys()]),
    ...tables.flatMap((table) => [...table.computedFields.keys()]),
    ...handlers.map(({ aggregate }) => aggregate.name),
  ]);
}

/** Plans a read under the filter, so that it is resolved just as a request will resolve it. */
function checkFilter({ path, filter }: TableRule, { schema, name }: Table, env: Environment): void {
  const read: Read = {
    kind: 'read',
    schema,
    name,
    selection: EVERYTHING,
    answer: { formats: [{ kind: 'array', stripNulls: false }], content: 'rows' },
  };
  try {
    compile(read, { ...env, access: accessFromRows(new Map([[name, filter]]), []) });
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    const { message, body } = error.text.cause ?? error;
    throw errors.invalidPolicy(`${path}.filter: ${message}`).with({ details: body.hint });
  }
}

function checkRule(rule: TableRule, table: Table, env: Environment): void {
  const absent = namedColumns(rule).find((name) => !table.columns.has(name));
  if (absent !== undefined) throw unknown(rule.path, 'column', absent, table.columns.keys());
  for (const [name] of [...rule.presets.create, ...rule.presets.update]) {
    const column = table.columns.get(name);
    if (column?.generated || column?.identity === 'always')
      throw errors.invalidPolicy(`${rule.path} sets "${name}", which PostgreSQL generates`);
  }
  checkFilter(rule, table, env);
}

/** Throws at the first name in the policy that the schema does not have. */
export function checkPolicy(policy: Policy, schema: string, env: Environment): void {
  const tables = env.catalog.schemas.get(schema)?.tables ?? new Map<string, Table>();
  for (const [name, rules] of policy.tables) {
    const table = tables.get(name);
    if (!table) throw unknown('$.tables', 'table', name, tables.keys());
    for (const rule of rules) checkRule(rule, table, env);
  }
  const functions = functionNames(env.catalog);
  const absent = [...policy.functions.keys()].find((name) => !functions.has(name));
  if (absent !== undefined) throw unknown('$.functions', 'function', absent, functions);
}

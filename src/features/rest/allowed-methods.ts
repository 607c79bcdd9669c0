import type { Catalog } from '@rowgate/catalog';
import { type Access, TABLE_ACTIONS } from '@rowgate/compiler';
import { errors } from '@rowgate/errors';
import type { Target } from '@rowgate/postgrest';

/** What can be done with a table or function, whatever the role's grants. */
export function allowedMethods(catalog: Catalog, access: Access, { kind, schema, name }: Target): string[] {
  const exposed = catalog.schemas.get(schema);
  if (kind === 'function') {
    const overloads = exposed?.routines.get(name)?.filter((routine) => access.allowsCall(routine)) ?? [];
    if (overloads.length === 0) throw errors.functionNotFound(name, 'any arguments');
    const reads = overloads.some((routine) => routine.volatility !== 'volatile');
    return reads ? ['OPTIONS', 'GET', 'HEAD', 'POST'] : ['OPTIONS', 'POST'];
  }

  const table = exposed?.tables.get(name);
  if (!table || !TABLE_ACTIONS.some((action) => access.allows(action, table))) throw errors.tableNotFound(name);
  const { insertable, updatable, deletable, primaryKey } = table;
  const writes = {
    POST: insertable,
    PUT: insertable && updatable && primaryKey.length > 0,
    PATCH: updatable,
    DELETE: deletable,
  };
  return [
    'OPTIONS',
    'GET',
    'HEAD',
    ...Object.entries(writes).flatMap(([method, possible]) => (possible ? [method] : [])),
  ];
}

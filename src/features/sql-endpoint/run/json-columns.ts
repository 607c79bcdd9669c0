import type { ClientBase, FieldDef } from 'pg';
import { runBatch } from '@platform/database';

/** The protocol reports a domain as its base type, so a domain's own cast to JSON is found through its column. */
const COLUMN_TYPES = `
  select (select format('%I.%I', n.nspname, p.proname)
          from pg_attribute a
          join pg_type d on d.oid = a.atttypid and d.typtype = 'd'
          join pg_cast c on c.castsource = d.oid and c.casttarget = 'json'::regtype and c.castcontext = 'i'
          join pg_proc p on p.oid = c.castfunc
          join pg_namespace n on n.oid = p.pronamespace
          where a.attrelid = field.relation and a.attnum = field.attribute),
         (select case when oid = field.type then '::text::json' else '::text[]::json[]' end
          from pg_type
          where typname in ('vector', 'halfvec') and typtype = 'b' and field.type in (oid, typarray))
  from unnest($1::oid[], $2::oid[], $3::int2[]) with ordinality field (type, relation, attribute, position)
  order by position`;

export const columnAlias = (index: number): string => `c${index}`;

/** For each column, the expression that makes it the JSON that a table route would give. */
export async function jsonExpressions(client: ClientBase, fields: readonly FieldDef[]): Promise<string[]> {
  const values = (['dataTypeID', 'tableID', 'columnID'] as const).map(
    (fact) => `{${fields.map((field) => field[fact]).join()}}`,
  );
  const [rows = []] = await runBatch(client, [{ text: COLUMN_TYPES, values }], false);
  return rows.map(([domainCast, vectorCast], index) =>
    domainCast
      ? `${domainCast}(${columnAlias(index)})`
      : `pg_catalog.to_json(${columnAlias(index)}${vectorCast ?? ''})`,
  );
}

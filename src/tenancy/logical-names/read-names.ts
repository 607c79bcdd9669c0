import {
  belongsTo,
  everyoneOf,
  EXTENSIONS_SCHEMA,
  furtherPrefixOf,
  oneRow,
  type ProjectRecord,
  rolesOf,
  schemaOf,
  type Session,
} from '@tenancy/control';
import { STANDARD_SCHEMAS } from '@tenancy/project-schemas';
import type { DatabaseNames, SharedObject } from './name-map';
import { PLATFORM_ROLES } from './rules/roles';

const NAME_COLUMNS = {
  pg_class: 'relname',
  pg_proc: 'proname',
  pg_type: 'typname',
  pg_operator: 'oprname',
  pg_opclass: 'opcname',
  pg_opfamily: 'opfname',
  pg_collation: 'collname',
  pg_ts_config: 'cfgname',
  pg_ts_dict: 'dictname',
  pg_ts_template: 'tmplname',
};

const NAME_OF_MEMBER = Object.entries(NAME_COLUMNS)
  .map(([catalog, name]) => `when '${catalog}'::regclass then (select ${name} from ${catalog} where oid = d.objid)`)
  .join(' ');

// $1 the project's main schema, $2 the other schemas, $3 the project's roles.
const OBJECTS = `
  select nspname as schema, case d.classid ${NAME_OF_MEMBER} end as name, own,
         d.classid = 'pg_class'::regclass as "isRelation",
         exists (select from pg_depend e where (e.classid, e.objid, e.deptype) = (d.classid, d.objid, 'e')) as "ofExtension",
         array(select position - 1 from pg_proc p, unnest(proargtypes::oid[]) with ordinality types (type, position)
               where (p.tableoid, p.oid) = (d.classid, d.objid) and type = 'regclass'::regtype)::int[] as "nameParameters"
  from pg_namespace n cross join lateral (select ${belongsTo('nspname', '$1')}) project (own)
  join pg_depend d on d.refclassid = 'pg_namespace'::regclass and d.refobjid = n.oid
  where (own or nspname = any ($2)) and case when own or nspname = '${EXTENSIONS_SCHEMA}' then true else exists (
    select from unnest($3::name[]) role where has_schema_privilege(role, n.oid, 'usage') and case
      when d.classid = 'pg_class'::regclass
      then has_any_column_privilege(role, d.objid, 'select, insert, update, references') else true end) end`;

const LISTS = `
  select array(select nspname::text from pg_namespace where ${belongsTo('nspname', '$1')}) as own,
         array(select nspname::text from pg_namespace where not starts_with(nspname, 'proj_')) as others,
         array(select rolname::text from pg_roles where rolname = any ($2)) as roles,
         array(select name::text from pg_available_extensions where $3) as extensions`;

interface ObjectRow extends SharedObject {
  readonly schema: string;
  readonly name: string | null;
  readonly own: boolean;
  readonly nameParameters: readonly number[];
}

/** Finding the available extensions reads the server's disk, so it is done only when asked for. */
export async function readNames(session: Session, project: ProjectRecord, extensions = false): Promise<DatabaseNames> {
  const main = schemaOf(project.id);
  const logical = (schema: string): string =>
    schema === main ? 'public' : schema.replace(furtherPrefixOf(project.id), '');
  const lists = await oneRow<Record<'own' | 'others' | 'roles' | 'extensions', string[]>>(session, LISTS, [
    main,
    [...PLATFORM_ROLES, everyoneOf(project)],
    extensions,
  ]);
  const schemas = ['public', EXTENSIONS_SCHEMA, ...STANDARD_SCHEMAS];
  const { rows } = await session.query<ObjectRow>(OBJECTS, [main, schemas, Object.values(rolesOf(project))]);
  const named = rows.filter(({ name }) => name !== null);
  const keyOf = ({ schema, name }: ObjectRow): string => `${logical(schema)}.${name ?? ''}`;
  // Of a relation and a function with one name, the relation stands for both.
  const shared = named.filter(({ own }) => !own).sort((a, b) => Number(a.isRelation) - Number(b.isRelation));
  return {
    ownSchemas: lists.own.map(logical),
    ownObjects: named.filter(({ own }) => own).map(keyOf),
    otherSchemas: new Set(lists.others),
    shared: new Map(shared.map((row) => [keyOf(row), row])),
    nameParameters: named.flatMap(({ name, nameParameters }) => nameParameters.map((at) => [name ?? '', at] as const)),
    roles: new Set(lists.roles),
    availableExtensions: new Set(lists.extensions),
  };
}

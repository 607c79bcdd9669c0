import type { Node, RangeVar } from 'libpg-query';
import { escapeLiteral } from 'pg';
import { belongsTo, physicalSchema, schemaOf } from '@tenancy/control';
import type { Parsed, Scope } from '../scope';
import { literalOf, nodesOf, partsOf } from '../tree';
import { REALTIME_PUBLICATION } from './operator-sql';

const SCHEMA_COLUMN = /^(nspname|schemaname|schema_name|\w+_schema)$/;

const ofRelation = (column: string): string => `(select relnamespace from pg_catalog.pg_class where oid = c.${column})`;

/** For each catalog, the schema of a row `c`, as an OID. */
const NAMESPACES = new Map([
  ['pg_namespace', 'c.oid'],
  ['pg_class', 'c.relnamespace'],
  ['pg_type', 'c.typnamespace'],
  ['pg_proc', 'c.pronamespace'],
  ['pg_constraint', 'c.connamespace'],
  ['pg_collation', 'c.collnamespace'],
  ['pg_ts_config', 'c.cfgnamespace'],
  ['pg_trigger', ofRelation('tgrelid')],
  ['pg_policy', ofRelation('polrelid')],
  ['pg_attribute', ofRelation('attrelid')],
  ['pg_index', ofRelation('indrelid')],
  ['pg_enum', '(select typnamespace from pg_catalog.pg_type where oid = c.enumtypid)'],
]);
const WITH_SCHEMA_NAME = /^pg_(tables|views|matviews|indexes|policies|sequences|rules|stat_user_(tables|indexes))$/;

const COMPARISONS = new Set(['=', '<>', '~~', '!~~', '~~*', '!~~*']);

/** What an expression is compared with, by equality or `LIKE`, if `matches` takes it. */
export function* comparedWith(node: Node, matches: (side: Node) => boolean): Generator<Node> {
  const uncast = (side: Node): Node => ('TypeCast' in side && side.TypeCast.arg ? uncast(side.TypeCast.arg) : side);
  const itemsOf = (side: Node): Node[] => {
    const bare = uncast(side);
    if ('List' in bare) return bare.List.items ?? [];
    return 'A_ArrayExpr' in bare ? (bare.A_ArrayExpr.elements ?? []) : [side];
  };
  for (const { name, lexpr, rexpr } of nodesOf(node, 'A_Expr')) {
    if (!lexpr || !rexpr || !COMPARISONS.has(partsOf(name).join())) continue;
    const [left, right] = [matches(uncast(lexpr)), matches(uncast(rexpr))];
    if (left !== right) yield* itemsOf(left ? rexpr : lexpr);
  }
  for (const { arg, args = [] } of nodesOf(node, 'CaseExpr')) {
    if (!arg || !matches(uncast(arg))) continue;
    yield* args.flatMap((branch) => ('CaseWhen' in branch ? (branch.CaseWhen.expr ?? []) : []));
  }
}

const isCatalog = ({ schemaname, relname = '' }: RangeVar): boolean =>
  schemaname === undefined ? relname.startsWith('pg_') : ['pg_catalog', 'information_schema'].includes(schemaname);

/** `where table_schema = 'public'`. In a query that reads no catalog, such a column is the application's. */
export function mapSchemaComparisons(scope: Scope, { sql, node }: Parsed): void {
  const { ownSchemas, project } = scope.names;
  const readsCatalog = [...nodesOf(node, 'RangeVar')].some(isCatalog);
  const holdsSchema = (side: Node): boolean => {
    if ('SQLValueFunction' in side) return side.SQLValueFunction.op === 'SVFOP_CURRENT_SCHEMA';
    if ('FuncCall' in side) return partsOf(side.FuncCall.funcname).at(-1) === 'current_schema';
    const column = 'ColumnRef' in side ? (partsOf(side.ColumnRef.fields).at(-1) ?? '') : '';
    return column === 'tg_table_schema' || (readsCatalog && SCHEMA_COLUMN.test(column));
  };
  const physical = (name: string): string => (ownSchemas.has(name) ? physicalSchema(project.id, name) : name);
  for (const other of comparedWith(node, holdsSchema)) {
    const literal = literalOf(other);
    const token = literal && sql.at(literal.location);
    if (!literal || !token) {
      scope.markDynamic();
      continue;
    }
    const { value } = literal;
    const mapped = /^\{.*\}$/s.test(value) ? value.replace(/[^{}",\s]+/g, physical) : physical(value);
    if (mapped !== value) sql.replaceString(token, mapped);
  }
}

function ownRows({ names: { project } }: Scope, catalog: string): string | undefined {
  if (catalog === 'pg_publication' && project.preset === 'supabase') {
    return `select 0::oid as oid, '${REALTIME_PUBLICATION}'::name as pubname, false as puballtables`;
  }
  const namespace = NAMESPACES.get(catalog);
  if (namespace === undefined && !WITH_SCHEMA_NAME.test(catalog)) return undefined;
  const name = namespace ? `(select nspname from pg_catalog.pg_namespace where oid = ${namespace})` : 'c.schemaname';
  const isOwn = belongsTo(name, escapeLiteral(schemaOf(project.id)));
  return `select * from pg_catalog.${catalog} c where not starts_with(${name}, 'proj_') or ${isOwn}`;
}

/** `if not exists (select from pg_type where typname = 'mood')` would find the type of the next project. */
export function hideOtherProjects(scope: Scope, { sql, node }: Parsed): void {
  if (scope.place !== 'block') return;
  for (const relation of nodesOf(node, 'RangeVar')) {
    const { schemaname, relname = '', alias, location } = relation;
    const rows = isCatalog(relation) ? ownRows(scope, relname) : undefined;
    const first = sql.at(location);
    if (rows === undefined || !first || !['from', 'join', ',', '('].includes(sql.wordAt(first.index - 1))) continue;
    const last = sql.tokens[first.index + (schemaname === undefined ? 0 : 2)];
    sql.replace(first, `(${rows})${alias ? '' : ` ${relname}`}`, last);
  }
}

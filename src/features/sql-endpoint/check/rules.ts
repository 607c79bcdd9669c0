import { errors } from '@rowgate/errors';
import type { Node, RangeVar, TypeCast } from 'libpg-query';
import { EXTENSIONS_SCHEMA } from '@tenancy/control';
import { CATALOG_TYPE, refusalOf } from './functions';
import { isCte, type Visit, walk } from './walk';

export interface Surroundings {
  /** The project's own schema. */
  readonly schema: string;
  /** The relations and functions of `pg_catalog` that start with `pg_`. */
  readonly systemNames: ReadonlySet<string>;
}

const STATEMENTS = new Set(['SelectStmt', 'InsertStmt', 'UpdateStmt', 'DeleteStmt', 'ExplainStmt']);
const STATEMENT_NAMES = new Map([
  ['CreateStmt', 'CREATE TABLE'],
  ['IndexStmt', 'CREATE INDEX'],
  ['TransactionStmt', 'Transaction control'],
  ['VariableSetStmt', 'SET'],
  ['VariableShowStmt', 'SHOW'],
  ['ViewStmt', 'CREATE VIEW'],
]);

/** Their functions, types and operators serve every project. The grammar itself spells many with `pg_catalog`. */
const SHARED_SCHEMAS = new Set(['pg_catalog', 'auth', EXTENSIONS_SCHEMA]);
/** The fields that hold the qualified name of something other than a relation. */
const NAME_FIELDS = new Set('funcname names name operName useOp collname collation opclass method'.split(' '));

const partsOf = (list: object): string[] =>
  Array.isArray(list) ? (list as Node[]).flatMap((node) => ('String' in node ? [node.String.sval ?? ''] : [])) : [];

function statementName(type: string): string {
  return (
    STATEMENT_NAMES.get(type) ??
    type
      .replace(/Stmt$/, '')
      .replace(/\B[A-Z]/g, ' $&')
      .toUpperCase()
  );
}

function checkRelation({ key, value, scope }: Visit, { schema, systemNames }: Surroundings): void {
  const { schemaname, relname = '' } = value as RangeVar;
  if (schemaname === schema) return;
  if (schemaname === 'pg_catalog' || schemaname === 'information_schema') {
    throw errors.sqlCatalogRefused(`${schemaname}.${relname}`);
  }
  if (schemaname !== undefined) throw errors.sqlSchemaRefused(schemaname);
  if (!systemNames.has(relname) && !relname.startsWith('pg_stat_statements')) return;
  // The target of a write is a table even where a CTE has its name.
  if (key === 'relation' || !isCte(scope, relname)) throw errors.sqlCatalogRefused(relname);
}

function checkFunction(name: string, { systemNames }: Surroundings): void {
  const reason = refusalOf(name, systemNames);
  if (reason !== undefined) throw errors.sqlFunctionRefused(name, reason);
}

function checkName({ key, value }: Visit, surroundings: Surroundings): void {
  const [name = '', schema] = partsOf(value).reverse();
  if (schema === surroundings.schema) return;
  if (schema !== undefined && !SHARED_SCHEMAS.has(schema)) throw errors.sqlSchemaRefused(schema);
  if (key === 'funcname') checkFunction(name, surroundings);
  if (key === 'names' && CATALOG_TYPE.test(name)) throw errors.sqlCatalogRefused(name);
}

/** `(value).f` and `alias.f` call `f(value)` where there is no such field. */
function checkFields({ key, value }: Visit, surroundings: Surroundings): void {
  for (const name of partsOf(value).slice(key === 'fields' ? 1 : 0)) checkFunction(name, surroundings);
}

/** `'orders_id_seq'::regclass`, as in `nextval` and in dumps: a cast that looks nothing up outside the search path. */
function isPlainRegclass({ arg, typeName }: TypeCast, { schema }: Surroundings): boolean {
  const literal = arg && 'A_Const' in arg ? arg.A_Const.sval?.sval : undefined;
  const name = literal?.startsWith(`${schema}.`) ? literal.slice(schema.length + 1) : literal;
  return partsOf(typeName?.names ?? []).join() === 'regclass' && /^([a-z_][\w$]*|"[^"]+")$/i.test(name ?? '');
}

/** Throws unless every part of a statement stays within the project's data. */
export function checkStatement(statement: Node, surroundings: Surroundings): void {
  const excused = new Set<object | undefined>();
  for (const visit of walk(statement)) {
    const { key, value } = visit;
    if (/^[A-Z]\w+Stmt$/.test(key) && !STATEMENTS.has(key)) throw errors.sqlStatementRefused(statementName(key));
    if ('intoClause' in value) throw errors.sqlStatementRefused('SELECT INTO');
    if (key === 'TypeCast' && isPlainRegclass(value, surroundings)) excused.add((value as TypeCast).typeName?.names);
    // `FOR UPDATE OF` only points at entries of FROM, which are checked there.
    if (key === 'lockedRels') for (const node of value as { RangeVar: RangeVar }[]) excused.add(node.RangeVar);
    if ('relname' in value && !excused.has(value)) checkRelation(visit, surroundings);
    if (NAME_FIELDS.has(key) && !excused.has(value)) checkName(visit, surroundings);
    if (key === 'fields' || key === 'indirection') checkFields(visit, surroundings);
  }
}

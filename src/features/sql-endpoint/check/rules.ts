import { errors } from '@rowgate/errors';
import type { FuncCall, Node, RangeVar } from 'libpg-query';
import { EXTENSIONS_SCHEMA } from '@tenancy/control';
import type { BuiltIns, Signature } from './built-ins';
import { READS_CATALOGS, refusalOf } from './functions';
import { checkLookupCall, GIVE_NAMES, isHarmlessCast, type LookupContext } from './lookups';
import { Places } from './places';
import { isCte, partsOf, type Visit, walk } from './walk';

export interface Surroundings {
  /** The project's main schema, with whose name those of its further ones start. */
  readonly schema: string;
  readonly builtIns: BuiltIns;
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

const isOwn = (name: string | undefined, schema: string): boolean => name?.split('$', 1)[0] === schema;

function statementName(type: string): string {
  return (
    STATEMENT_NAMES.get(type) ??
    type
      .replace(/Stmt$/, '')
      .replace(/\B[A-Z]/g, ' $&')
      .toUpperCase()
  );
}

function checkRelation({ key, value, scope }: Visit, { schema, builtIns }: Surroundings): void {
  const { schemaname, relname = '' } = value as RangeVar;
  if (isOwn(schemaname, schema)) return;
  if (schemaname === 'pg_catalog' || schemaname === 'information_schema') {
    throw errors.sqlCatalogRefused(`${schemaname}.${relname}`);
  }
  if (schemaname !== undefined) throw errors.sqlSchemaRefused(schemaname);
  if (!builtIns.relations.has(relname) && !relname.startsWith('pg_stat_statements')) return;
  // The target of a write is a table even where a CTE has its name.
  if (key === 'relation' || !isCte(scope, relname)) throw errors.sqlCatalogRefused(relname);
}

const takes = ({ fewest, most }: Signature, count: number): boolean => count >= fewest && count <= (most ?? Infinity);

function checkFunction(name: string, builtIn: boolean): void {
  const reason = refusalOf(name, builtIn);
  if (reason !== undefined) throw errors.sqlFunctionRefused(name, reason);
}

/** Where no function fits, `type(value)` and `(value).type` are casts, to any type but a row's. */
function checkCastByCall(name: string, { catalogTypes, relations }: BuiltIns): void {
  if (catalogTypes.has(name) && !relations.has(name)) throw errors.sqlFunctionRefused(name, READS_CATALOGS);
}

/** A project's function may share its name with a refused one, if the number of arguments tells them apart. */
function checkCall(node: { FuncCall: FuncCall }, context: LookupContext): void {
  const { funcname, args = [], agg_order: order = [], agg_within_group: ordered } = node.FuncCall;
  const [name = '', schema] = partsOf(funcname).reverse();
  if (isOwn(schema, context.schema)) return;
  const count = args.length + (ordered ? order.length : 0);
  const builtIn = context.builtIns.functions.get(name)?.some((signature) => takes(signature, count)) ?? false;
  checkFunction(name, builtIn);
  if (count === 1) checkCastByCall(name, context.builtIns);
  if (builtIn) checkLookupCall(node, context);
}

function checkName({ key, value }: Visit, surroundings: Surroundings): void {
  const [name = '', schema] = partsOf(value).reverse();
  if (isOwn(schema, surroundings.schema)) return;
  if (schema !== undefined && !SHARED_SCHEMAS.has(schema)) throw errors.sqlSchemaRefused(schema);
  if (key === 'names' && surroundings.builtIns.catalogTypes.has(name)) throw errors.sqlCatalogRefused(name);
}

/** `(value).f` and `alias.f` call `f(value)` where there is no such field. */
function checkFields({ key, value }: Visit, { schema, builtIns }: Surroundings): void {
  const parts = partsOf(value);
  const qualifier = key === 'fields' ? parts[(value as Node[]).length - 3] : undefined;
  if (qualifier !== undefined && !isOwn(qualifier, schema)) throw errors.sqlSchemaRefused(qualifier);
  for (const name of parts.slice(key === 'fields' ? 1 : 0)) {
    const builtIn = builtIns.functions.get(name)?.some((one) => takes(one, 1) && !one.internal) ?? false;
    checkFunction(name, builtIn);
    checkCastByCall(name, builtIns);
    if (builtIn && GIVE_NAMES.has(name)) throw errors.sqlLookupRefused(name, `Call it as ${name}(...).`);
  }
}

/** Throws unless every part of a statement stays within the project's data. */
export function checkStatement(statement: Node, surroundings: Surroundings): void {
  const excused = new Set<object | undefined>();
  const places = new Places(statement);
  const context = { ...surroundings, statement, places };
  for (const visit of walk(statement)) {
    const { key, value } = visit;
    const node = value as Node;
    places.note(visit);
    if (/^[A-Z]\w+Stmt$/.test(key) && !STATEMENTS.has(key)) throw errors.sqlStatementRefused(statementName(key));
    if ('intoClause' in value) throw errors.sqlStatementRefused('SELECT INTO');
    if ('TypeCast' in node && isHarmlessCast(node, places, context.schema)) excused.add(node.TypeCast.typeName?.names);
    if ('FuncCall' in node) checkCall(node, context);
    // `FOR UPDATE OF` only points at entries of FROM, which are checked there.
    if (key === 'lockedRels') for (const entry of value as { RangeVar: RangeVar }[]) excused.add(entry.RangeVar);
    if ('relname' in value && !excused.has(value)) checkRelation(visit, surroundings);
    if (NAME_FIELDS.has(key) && !excused.has(value)) checkName(visit, surroundings);
    if (key === 'fields' || key === 'indirection') checkFields(visit, surroundings);
  }
}

// Some things that ordinary SQL needs can also turn an OID into a name. These rules allow their ordinary uses.

import { errors } from '@rowgate/errors';
import type { FuncCall, Node, TypeCast } from 'libpg-query';
import { types } from 'pg';
import type { ParsedSql } from '../parse';
import type { BuiltIns } from './built-ins';
import { hasNoClauses, outermostSelect, Places, USED_TYPES } from './places';
import { lastName, partsOf, walk } from './walk';

const PLAIN_NAME = /^([a-z_][\w$]*|"[^"]+")$/i;
const NAME_TYPE_OIDS = new Set<number>(
  Object.entries(types.builtins).flatMap(([name, oid]) => (name.startsWith('REG') ? [oid] : [])),
);

/** Their results have a `reg*` type. */
export const GIVE_NAMES: ReadonlySet<string> = new Set(['pg_typeof', 'get_current_ts_config', 'ts_debug']);
const TAKE_A_TYPE = new Set(['pg_input_is_valid', 'pg_input_error_info']);

const literalOf = (node: Node | undefined): string | undefined =>
  node && 'A_Const' in node ? node.A_Const.sval?.sval : undefined;

/** Whether this is the name of something on the search path. */
function isPlainName(node: Node | undefined, schema: string): boolean {
  const literal = literalOf(node) ?? '';
  const prefix = [`${schema}.`, 'pg_catalog.'].find((start) => literal.startsWith(start)) ?? '';
  return PLAIN_NAME.test(literal.slice(prefix.length));
}

/** `'orders_id_seq'::regclass`, as in `nextval` and in dumps, and `to_tsvector(language::regconfig, body)`. */
export function isHarmlessCast(node: { TypeCast: TypeCast }, places: Places, schema: string): boolean {
  const { arg, typeName } = node.TypeCast;
  const type = partsOf(typeName?.names)
    .join('.')
    .replace(/^pg_catalog\./, '');
  if (typeName?.arrayBounds || !USED_TYPES.has(type)) return false;
  if (type !== 'regclass' && places.used.has(node)) return true;
  return isPlainName(arg, schema) && (places.used.has(node) || places.final.has(node));
}

/** `select token, lexemes from ts_debug('english', $1)`, with nothing that could compute with its dictionaries. */
function isPlainDebug(node: { FuncCall: FuncCall }, statement: Node, schema: string): boolean {
  const { targetList = [], fromClause = [], ...clauses } = outermostSelect(statement) ?? {};
  const [from] = fromClause;
  const [call] = from && 'RangeFunction' in from ? (from.RangeFunction.functions ?? []) : [];
  const [config, ...text] = node.FuncCall.args ?? [];
  const name = config && 'TypeCast' in config ? config.TypeCast.arg : config;
  const bare = (target: Node): boolean => 'ResTarget' in target && 'ColumnRef' in (target.ResTarget.val ?? {});
  return (
    fromClause.length === 1 &&
    call !== undefined &&
    'List' in call &&
    call.List.items?.[0] === node &&
    hasNoClauses(clauses) &&
    targetList.every(bare) &&
    (text.length === 0 || isPlainName(name, schema))
  );
}

function namesOrdinaryType(node: Node | undefined, { catalogTypes }: BuiltIns): boolean {
  const text = literalOf(node)?.toLowerCase();
  // Neither a schema nor an escape.
  if (text === undefined || !/^[\p{L}\w\s"(),[\]]+$/u.test(text)) return false;
  return !text.split(/\W+/).some((word) => catalogTypes.has(word));
}

export interface LookupContext {
  readonly statement: Node;
  readonly places: Places;
  readonly schema: string;
  readonly builtIns: BuiltIns;
}

export function checkLookupCall(node: { FuncCall: FuncCall }, context: LookupContext): void {
  const { statement, places, schema, builtIns } = context;
  const name = lastName(node.FuncCall.funcname);
  if (name === 'ts_debug') {
    if (isPlainDebug(node, statement, schema)) return;
    throw errors.sqlLookupRefused(name, "Select its columns and no more: select * from ts_debug('english', $1).");
  }
  if (GIVE_NAMES.has(name) && !places.used.has(node) && !places.final.has(node)) {
    throw errors.sqlLookupRefused(name, `Cast its result: ${name}(...)::text.`);
  }
  if (TAKE_A_TYPE.has(name) && !namesOrdinaryType(node.FuncCall.args?.[1], builtIns)) {
    throw errors.sqlLookupRefused(name, "Write the type as a literal with no schema, such as 'integer'.");
  }
}

/** `nextval($1)` makes `$1` a `regclass` in the rest of the statement too. Only the server knows which ones it did. */
export function checkParameterTypes({ statements }: ParsedSql, parameterTypes: readonly number[]): void {
  const statement = statements[0]?.stmt;
  if (!statement || !parameterTypes.some((oid) => NAME_TYPE_OIDS.has(oid))) return;
  const places = new Places(statement);
  const onlyUsed = new Map<number, boolean>();
  for (const visit of walk(statement)) {
    places.note(visit);
    const node = visit.value as Node;
    const number = 'ParamRef' in node ? (node.ParamRef.number ?? 0) : 0;
    if (!NAME_TYPE_OIDS.has(parameterTypes[number - 1] ?? 0)) continue;
    const used = places.used.has(node);
    if (onlyUsed.has(number) && !(used && onlyUsed.get(number))) {
      throw errors.sqlLookupRefused(`$${number}`, 'Send its value twice, and give each use a placeholder of its own.');
    }
    onlyUsed.set(number, used);
  }
}

/** The end of a quoted constant that has a schema, as JSON spells it. */
const QUALIFIED_CONSTANT = /'[\w\\"]+\.([\w$]+|\\".*")$/;
const LONGEST_CONSTANT = 1000;

/** A plan prints `nextval(16400)` as `nextval('name'::regclass)`, with a schema if that is off the search path. */
export function checkPlan(body: Buffer): void {
  const beforeCasts = body.toString().split("'::reg").slice(0, -1);
  if (beforeCasts.some((text) => QUALIFIED_CONSTANT.test(text.slice(-LONGEST_CONSTANT))))
    throw errors.sqlNotOwnObject();
}

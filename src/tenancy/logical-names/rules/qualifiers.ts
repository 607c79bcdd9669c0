import type { ColumnRef, Node, RangeVar } from 'libpg-query';
import { escapeIdentifier as quote } from 'pg';
import { sqlReader } from '@platform/database';
import { HOLE_MARK, type Parsed, type Scope } from '../scope';
import { SqlText, type Token } from '../sql-text';
import { nodesOf, objectsOf, partsOf } from '../tree';

/** After these, `a.b` is a setting or a field. */
const BEFORE_SETTING = new Set(['set', 'local', 'session', 'reset', 'show']);

/** A token that may be a schema, and the name that follows it. */
export interface Qualified {
  readonly token: Token;
  readonly schema: string;
  readonly name: string;
  readonly isRelation: boolean;
}

/** `COMMENT ON COLUMN t.c`, `OWNED BY t.c` and `t.c%TYPE`. */
function isTableOfColumn(sql: SqlText, index: number): boolean {
  if (sql.wordAt(index + 3) === '.') return false;
  const around = (offset: number): string => `${sql.wordAt(index + offset)} ${sql.wordAt(index + offset + 1)}`;
  return around(-2) === 'on column' || around(-2) === 'owned by' || around(3) === '% type';
}

function startsWithTable(object: object): boolean {
  if ('fields' in object) return (object as ColumnRef).fields?.length === 2;
  return 'defnamespace' in object || ('indirection' in object && 'name' in object);
}

/**
 * Many names have no location in the parse tree. So every dotted name counts as having a schema, but for those that
 * the tree, or the words around them, show to start with a table, an alias or a variable.
 */
export function qualifiedNames(sql: SqlText, node?: Node): Qualified[] {
  const [others, relations] = [new Set<Token | undefined>(), new Set<Token | undefined>()];
  for (const object of node ? objectsOf(node) : []) {
    const { location } = object as RangeVar;
    if ('relname' in object) relations.add(sql.at(location));
    else if (startsWithTable(object)) others.add(sql.at(location));
  }
  return sql.tokens.flatMap((token) => {
    const { index, name: schema } = token;
    const next = sql.tokens[index + 2];
    if (schema === undefined || sql.wordAt(index + 1) !== '.' || !next || others.has(token)) return [];
    const before = sql.wordAt(index - 1);
    if (before === '.' || BEFORE_SETTING.has(before) || isTableOfColumn(sql, index)) return [];
    return { token, schema, name: next.name ?? next.text, isRelation: relations.has(token) };
  });
}

export function mapQualified(scope: Scope, sql: SqlText, found: readonly Qualified[], isQuoted: boolean): void {
  const { names } = scope;
  for (const { token, schema, name, isRelation } of found) {
    const physical = names.qualifier(schema, name, { isRelation, isQuoted });
    if (scope.place === 'function' && names.lacksService(schema, name)) {
      scope.warn(sql.lineOf(token), `Rowgate has no ${schema}.${name}, so this function will fail there`);
    }
    if (physical !== undefined) {
      sql.replace(token, quote(physical));
    } else if (schema === 'public' && !names.database.shared.get(`public.${name}`)?.ofExtension) {
      scope.warn(sql.lineOf(token), `public.${name} is left to mean the database's own, as the project has none`);
    }
  }
}

/** A function may name a schema that does not exist, and would go on doing so after a later migration created it. */
function warnOfUnknownSchemas(scope: Scope, { sql, node }: Parsed): void {
  const { ownSchemas, database } = scope.names;
  const relations = [...objectsOf(node)].map((object) => (object as RangeVar).schemaname);
  const functions = [...nodesOf(node, 'FuncCall')].map(({ funcname }) => partsOf(funcname).at(-2));
  for (const schema of new Set([...relations, ...functions])) {
    if (schema === undefined || /^(pg_|proj_)/.test(schema) || schema.includes(HOLE_MARK)) continue;
    if (ownSchemas.has(schema) || database.otherSchemas.has(schema)) continue;
    const advice = 'If a later migration creates it, create this function again after that';
    scope.warn(sql.lineOf(), `the schema "${schema}" does not exist. ${advice}`);
  }
}

export function mapQualifiers(scope: Scope, parsed: Parsed): void {
  mapQualified(scope, parsed.sql, qualifiedNames(parsed.sql, parsed.node), scope.place !== 'migration');
  if (scope.place === 'function') warnOfUnknownSchemas(scope, parsed);
}

/** For SQL that a caller wrote: puts each qualified name into the schema that `resolve` gives for it, if any. */
export async function withOwnNames(
  text: string,
  node: Node,
  resolve: (names: readonly Qualified[]) => Promise<readonly (string | undefined)[]>,
): Promise<string> {
  const sql = new SqlText(await sqlReader(), text, 1);
  const found = qualifiedNames(sql, node);
  const schemas = await resolve(found);
  for (const [index, { token }] of found.entries()) {
    const schema = schemas[index];
    if (schema !== undefined) sql.replace(token, quote(schema));
  }
  return sql.toString();
}

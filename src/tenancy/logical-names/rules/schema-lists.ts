import type { Node } from 'libpg-query';
import { escapeIdentifier as quote } from 'pg';
import { EXTENSIONS_SCHEMA, physicalSchema } from '@tenancy/control';
import type { Parsed, Scope } from '../scope';
import type { SqlText, Token } from '../sql-text';
import { literalOf, nodesOf, partsOf } from '../tree';

function namesSchemas(node: Node): boolean {
  if ('GrantStmt' in node) {
    return node.GrantStmt.objtype === 'OBJECT_SCHEMA' || node.GrantStmt.targtype === 'ACL_TARGET_ALL_IN_SCHEMA';
  }
  if ('DropStmt' in node) return node.DropStmt.removeType === 'OBJECT_SCHEMA';
  if ('CommentStmt' in node) return node.CommentStmt.objtype === 'OBJECT_SCHEMA';
  if ('ReindexStmt' in node) return node.ReindexStmt.kind === 'REINDEX_OBJECT_SCHEMA';
  return 'AlterDefaultPrivilegesStmt' in node || 'AlterObjectSchemaStmt' in node;
}

/** The names after the keyword `SCHEMA`. */
export function listedSchemas({ sql, node }: Parsed): Token[] {
  if (!namesSchemas(node)) return [];
  if ('AlterObjectSchemaStmt' in node) return sql.tokens.slice(-1);
  const keyword = sql.tokens.find(({ word }) => word === 'schema');
  return keyword ? listFrom(sql, keyword.index + (sql.wordAt(keyword.index + 2) === 'exists' ? 3 : 1)) : [];
}

function listFrom(sql: SqlText, first: number): Token[] {
  let last = first;
  while (sql.wordAt(last + 1) === ',') last += 2;
  return sql.tokens.slice(first, last + 1).filter(({ name }) => name !== undefined);
}

export function mapSchemaLists({ names }: Scope, parsed: Parsed): void {
  for (const token of listedSchemas(parsed)) {
    const physical = names.schema(token.name ?? '');
    if (physical !== undefined) parsed.sql.replace(token, quote(physical));
  }
}

/** What stands for one entry of a path. The database's `public` held the extensions too, and its `auth` is shared. */
function pathEntry({ names }: Scope, name: string, path: readonly string[]): string | undefined {
  if (!names.ownSchemas.has(name)) return undefined;
  const schemas = [physicalSchema(names.project.id, name)];
  if (name === 'public' && !path.includes(EXTENSIONS_SCHEMA)) schemas.push(EXTENSIONS_SCHEMA);
  if (name === 'auth') schemas.push(name);
  return schemas.map(quote).join(', ');
}

const PATH_ENTRY = /"((?:[^"]|"")*)"|[^\s,]+/g;
const entryName = (entry: string, quoted?: string): string => quoted?.replaceAll('""', '"') ?? entry.toLowerCase();

/** `SET search_path`, as a statement and as a function's clause, and `set_config`. */
export function mapSearchPaths(scope: Scope, { sql, node }: Parsed): void {
  for (const { name, args = [] } of nodesOf(node, 'VariableSetStmt')) {
    const entries = name?.toLowerCase() === 'search_path' ? args.flatMap((arg) => literalOf(arg) ?? []) : [];
    const path = entries.map(({ value }) => value);
    for (const { value, location } of entries) {
      const [token, entry] = [sql.at(location), pathEntry(scope, value, path)];
      if (!token || entry === undefined) continue;
      // `SET SCHEMA 'x'` takes no list.
      const before = sql.tokens[token.index - 1];
      if (before?.word === 'schema') sql.replace(before, 'search_path =');
      sql.replace(token, entry);
    }
  }
  for (const { funcname, args = [] } of nodesOf(node, 'FuncCall')) {
    if (partsOf(funcname).at(-1) !== 'set_config' || literalOf(args[0])?.value !== 'search_path') continue;
    const literal = literalOf(args[1]);
    const token = literal && sql.at(literal.location);
    if (!literal || !token) continue;
    const path = [...literal.value.matchAll(PATH_ENTRY)].map(([entry, quoted]) => entryName(entry, quoted));
    const mapped = (entry: string, quoted?: string): string =>
      pathEntry(scope, entryName(entry, quoted), path) ?? entry;
    sql.replaceString(token, literal.value.replace(PATH_ENTRY, mapped));
  }
}

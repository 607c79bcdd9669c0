import type { CreateExtensionStmt, DefElem, Node } from 'libpg-query';
import { sqlReader } from '@platform/database';
import { intoClause, type Piece, piecesOf } from './body-pieces';
import { mapCommand } from './dynamic-sql';
import type { NameMap } from './name-map';
import { hideOtherProjects, mapSchemaComparisons } from './rules/catalogs';
import { mapNameLiterals, RUN_TIME_NAME } from './rules/name-literals';
import { NOTHING, operatorSql } from './rules/operator-sql';
import { mapQualified, mapQualifiers, qualifiedNames } from './rules/qualifiers';
import { mapRoleLiterals, mapRoles } from './rules/roles';
import { mapSchemaLists, mapSearchPaths } from './rules/schema-lists';
import type { Parsed, Scope } from './scope';
import { SqlText } from './sql-text';
import { nodesOf } from './tree';

const RULES = [
  mapQualifiers,
  mapSchemaLists,
  mapSearchPaths,
  mapNameLiterals,
  mapSchemaComparisons,
  hideOtherProjects,
  mapRoleLiterals,
];

/** What may make a statement of each kind of piece, when it is put before and after it. */
const FRAMES: Readonly<Record<Piece['kind'], readonly (readonly [string, string])[]>> = {
  sql: [
    ['', ''],
    ['select ', ''],
  ],
  command: [['select ', '']],
  name: [['select to_regclass(', ')']],
  declaration: [],
};

function mapStatement(scope: Scope, parsed: Parsed): string {
  if (scope.place !== 'function') scope.names.note(parsed.node);
  const replacement = operatorSql(scope, parsed) ?? (mapRoles(scope, parsed) ? undefined : NOTHING);
  if (replacement !== undefined) return replacement;
  for (const rule of RULES) rule(scope, parsed);
  mapQuotedBody(scope, parsed);
  return parsed.sql.toString();
}

function optionsOf(node: Node): DefElem[] {
  const options = 'DoStmt' in node ? node.DoStmt.args : 'CreateFunctionStmt' in node && node.CreateFunctionStmt.options;
  return (options || []).flatMap((option) => ('DefElem' in option ? option.DefElem : []));
}

function mapQuotedBody(scope: Scope, { sql, node }: Parsed): void {
  const options = optionsOf(node);
  const option = (name: string): DefElem | undefined => options.find(({ defname }) => defname === name);
  const textOf = (name: string): string | undefined => [...nodesOf(option(name) ?? {}, 'String')][0]?.sval;
  const text = textOf('as');
  const token = sql.tokens.slice(sql.at(option('as')?.location)?.index).find(({ isString }) => isString);
  if (text === undefined || !token) return;

  const line = sql.lineOf(token);
  const language = textOf('language')?.toLowerCase() ?? 'plpgsql';
  if (language !== 'sql' && language !== 'plpgsql') {
    if (scope.names.isMentionedIn(text)) scope.warn(line, `the names in a body in ${language} are not mapped`);
    return;
  }
  const place = 'DoStmt' in node && scope.place !== 'function' ? 'block' : 'function';
  const mapped = mapBody({ ...scope, place }, text, line, language === 'plpgsql');
  if (mapped !== text) sql.replaceString(token, mapped);
}

function mapBody(scope: Scope, text: string, line: number, isProcedural: boolean): string {
  if (!scope.reader.canScan(text)) {
    if (scope.names.isMentionedIn(text)) scope.warn(line, 'this SQL cannot be read, so its names are not mapped');
    return text;
  }
  const found = { isDynamic: false };
  const markDynamic = (): void => void (found.isDynamic = true);
  const mapped = new Body({ ...scope, markDynamic }, new SqlText(scope.reader, text, line), isProcedural).map();
  if (found.isDynamic) warnOfStrings(scope, new SqlText(scope.reader, mapped, line));
  return mapped;
}

/** Any string of such a body may end up as a name. */
function warnOfStrings(scope: Scope, sql: SqlText): void {
  for (const token of sql.tokens.filter(({ isString }) => isString)) {
    const inside = token.text.replace(/^(\w?'|\$[^$]*\$)|('|\$[^$]*\$)$/g, '');
    if (scope.names.isMentionedIn(inside)) scope.warn(sql.lineOf(token), RUN_TIME_NAME);
  }
}

/** The text of a function or a block, whose pieces of SQL are parsed and mapped one by one. */
class Body {
  constructor(
    private readonly scope: Scope,
    private readonly sql: SqlText,
    private readonly isProcedural: boolean,
  ) {}

  map(): string {
    for (const piece of piecesOf(this.sql.tokens)) {
      const [first, last] = [piece.tokens[0], piece.tokens.at(-1)];
      if (!first || !last) continue;
      const text = this.sql.slice(first, last);
      const mapped = this.mapPiece(piece, text, this.sql.lineOf(first));
      if (mapped !== text) this.sql.replace(first, mapped, last);
    }
    return this.sql.toString();
  }

  private mapPiece({ kind, tokens }: Piece, text: string, line: number): string {
    const { scope } = this;
    const into = this.isProcedural ? intoClause(tokens) : [];
    const offset = tokens[0]?.start ?? 0;
    const [from, to] = [(into[0]?.start ?? offset) - offset, (into.at(-1)?.end ?? offset) - offset];
    const seen = text.slice(0, from) + ' '.repeat(to - from) + text.slice(to);
    for (const [before, after] of FRAMES[kind]) {
      const sql = new SqlText(scope.reader, before + text + after, line, before + seen + after);
      const node = sql.parse();
      if (!node) continue;
      if (kind === 'command') mapCommand(scope, { sql, node }, (command, at) => mapBody(scope, command, at, false));
      return mapStatement(scope, { sql, node }).slice(before.length, -after.length || undefined);
    }
    return this.mapUnparsed(new SqlText(scope.reader, text, line, seen), kind === 'declaration');
  }

  /** With no tree, `a.b` has a schema for certain only if nothing else in the body could be called `a`. */
  private mapUnparsed(sql: SqlText, isTypes: boolean): string {
    const { scope, sql: whole } = this;
    const isBare = (schema: string): boolean =>
      whole.tokens.some(({ name, index }) => name === schema && whole.wordAt(index + 1) !== '.');
    const found = qualifiedNames(sql).filter(({ schema }) => scope.names.ownSchemas.has(schema));
    const unclear = isTypes ? [] : found.filter(({ schema }) => isBare(schema));
    for (const { token, schema, name } of unclear) {
      scope.warn(sql.lineOf(token), `${schema}.${name} is not mapped, since "${schema}" may be no schema here`);
    }
    mapQualified(
      scope,
      sql,
      found.filter((one) => !unclear.includes(one)),
      true,
    );
    return sql.toString();
  }
}

export interface Rewritten {
  /** Each token is on the line that it was written on. */
  readonly text: string;
  readonly warnings: readonly string[];
  /** To install before it runs. */
  readonly extensions: readonly CreateExtensionStmt[];
}

/** Gives one statement of a migration the project's names. `line` is the one on which it starts. */
export async function rewriteStatement(names: NameMap, text: string, line: number): Promise<Rewritten> {
  const warnings = new Set<string>();
  const extensions: CreateExtensionStmt[] = [];
  const scope: Scope = {
    reader: await sqlReader(),
    names,
    place: 'migration',
    warn: (at, warning) => warnings.add(`Line ${at}: ${warning}.`),
    markDynamic: () => undefined,
    install: (extension) => extensions.push(extension),
  };
  const sql = new SqlText(scope.reader, text, line);
  const node = sql.parse();
  return { text: node ? mapStatement(scope, { sql, node }) : text, warnings: [...warnings], extensions };
}

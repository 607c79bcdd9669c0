import type { Node } from 'libpg-query';
import { escapeIdentifier as quote } from 'pg';
import type { Parsed, Scope } from '../scope';
import { SqlText } from '../sql-text';
import { literalOf, literalsIn, nodesOf, partsOf } from '../tree';
import { mapQualified, qualifiedNames } from './qualifiers';

const NAME_TYPE = /^reg(class|type|proc|procedure|oper|operator|config|dictionary|collation|namespace)$/;
/** Their first argument is a name. */
const TAKES_NAME = new RegExp(
  '^((next|curr|set)val|(to_)?reg(class|type|proc|procedure|namespace)|pg_get_(serial_sequence|viewdef)|' +
    'pg_(total_)?relation_size|pg_(table|indexes)_size|pg_partition_(tree|root|ancestors)|row_security_active)$',
);
/** So is theirs, when there are several. */
const TAKES_CONFIGURATION = /^(to_tsvector|jsonb?_to_tsvector|(plain|phrase|websearch_)?to_tsquery|ts_lexize)$/;
const ASKS_PRIVILEGE = /^has_(table|sequence|function|type|schema|any_column)_privilege$/;
/** They run the SQL in a string. */
const TAKES_QUERY = /^(crosstab\d?|ts_stat|ts_rewrite|query_to_xml\w*|dblink\w*|schedule)$/;

export const RUN_TIME_NAME =
  'a name that is put together at run time may not reach the project. Write it out, or leave its schema to the search_path';

/** The expressions that PostgreSQL looks up as names, each with whether it is a schema's. */
function* nameArguments({ names }: Scope, node: Node): Generator<[argument: Node | undefined, isSchema: boolean]> {
  for (const { arg, typeName } of nodesOf(node, 'TypeCast')) {
    const type = partsOf(typeName?.names).at(-1) ?? '';
    if (!NAME_TYPE.test(type)) continue;
    const items = arg && 'A_ArrayExpr' in arg ? (arg.A_ArrayExpr.elements ?? []) : [arg];
    for (const item of items) yield [item, type === 'regnamespace'];
  }
  for (const { funcname, args = [] } of nodesOf(node, 'FuncCall')) {
    const name = partsOf(funcname).at(-1) ?? '';
    if (TAKES_NAME.test(name) || (TAKES_CONFIGURATION.test(name) && args.length > 1)) {
      yield [args[0], name.endsWith('namespace')];
    }
    for (const position of names.nameParameters(name)) yield [args[position], false];
    if (ASKS_PRIVILEGE.test(name)) yield [args.at(-2), name.includes('schema')];
  }
}

function mappedName(scope: Scope, text: string, line: number, isSchema: boolean): string {
  if (!scope.reader.canScan(text)) return text;
  const sql = new SqlText(scope.reader, text, line);
  if (!isSchema) {
    mapQualified(scope, sql, qualifiedNames(sql), true);
    return sql.toString();
  }
  const physical = sql.tokens.length === 1 ? scope.names.schema(sql.tokens[0]?.name ?? '') : undefined;
  return physical === undefined ? text : quote(physical);
}

/** `'public.ids'::regclass` and `nextval('public.ids')` are names. Every other string is data. */
export function mapNameLiterals(scope: Scope, { sql, node }: Parsed): void {
  const warnOfMentions = (tree: object, text: string): void => {
    const mention = literalsIn(tree).find(({ value }) => scope.names.isMentionedIn(value));
    if (mention) scope.warn(sql.lineOf(sql.at(mention.location)), text);
  };
  for (const [argument, isSchema] of nameArguments(scope, node)) {
    const literal = literalOf(argument);
    const token = literal && sql.at(literal.location);
    if (literal && token) {
      const mapped = mappedName(scope, literal.value, sql.lineOf(token), isSchema);
      if (mapped !== literal.value) sql.replaceString(token, mapped);
    } else if (argument && !('TypeCast' in argument && literalOf(argument.TypeCast.arg))) {
      warnOfMentions(argument, RUN_TIME_NAME);
      scope.markDynamic();
    }
  }
  for (const { funcname, args = [] } of nodesOf(node, 'FuncCall')) {
    const name = partsOf(funcname).at(-1) ?? '';
    if (TAKES_QUERY.test(name)) warnOfMentions(args, `the names in a string that ${name}() runs are not mapped`);
  }
  const passed = 'CreateTrigStmt' in node ? partsOf(node.CreateTrigStmt.args) : [];
  if (passed.some((text) => text.includes('.') && scope.names.isMentionedIn(text))) {
    scope.warn(sql.lineOf(), "a trigger's arguments are data, so a name among them is not mapped");
  }
}

import type { Node, SelectStmt } from 'libpg-query';
import { lastName, type Visit } from './walk';

const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

/** Their first argument names a sequence, a search configuration or a dictionary, and their result does not. */
const USE_A_NAME = words(`nextval currval setval to_tsvector json_to_tsvector jsonb_to_tsvector to_tsquery
  plainto_tsquery phraseto_tsquery websearch_to_tsquery ts_headline ts_debug ts_lexize unaccent`);
export const USED_TYPES = words('regclass regconfig regdictionary');
/** They print each argument as the type that it has. */
const PRINT = words(`concat concat_ws format to_json to_jsonb json_build_array jsonb_build_array json_build_object
  jsonb_build_object json_agg jsonb_agg count quote_literal`);
const COMPARISONS = words('AEXPR_OP AEXPR_IN AEXPR_DISTINCT AEXPR_NOT_DISTINCT');

type Nodes = readonly (Node | undefined)[];

const itemsOf = (node: Node | undefined): Nodes => (node && 'List' in node ? (node.List.items ?? []) : [node]);
const valuesOf = (targets: Nodes = []): Nodes =>
  targets.map((node) => (node && 'ResTarget' in node ? node.ResTarget.val : undefined));

/** The SELECT whose rows are the answer. */
export function outermostSelect(statement: Node): SelectStmt | undefined {
  const query = 'ExplainStmt' in statement ? statement.ExplainStmt.query : statement;
  return query && 'SelectStmt' in query ? query.SelectStmt : undefined;
}

/** These two fields are in every SELECT. */
export const hasNoClauses = (select: SelectStmt): boolean =>
  Object.keys(select).every((field) => field === 'op' || field === 'limitOption');

function answerOf(statement: Node): Nodes {
  const [write] = Object.values(statement) as { returningClause?: { exprs?: Node[] } }[];
  return valuesOf(outermostSelect(statement)?.targetList ?? write?.returningClause?.exprs);
}

/** The operands whose type goes no further than this node. */
function endingIn(node: Node): Nodes {
  if ('TypeCast' in node) return [node.TypeCast.arg];
  if ('SelectStmt' in node) {
    const { groupClause = [], sortClause = [] } = node.SelectStmt;
    return [...groupClause, ...sortClause.map((term) => ('SortBy' in term ? term.SortBy.node : undefined))];
  }
  if ('UpdateStmt' in node) return valuesOf(node.UpdateStmt.targetList);
  if ('FuncCall' in node) return PRINT.has(lastName(node.FuncCall.funcname)) ? (node.FuncCall.args ?? []) : [];
  if ('InsertStmt' in node) {
    const { selectStmt } = node.InsertStmt;
    const { valuesLists = [], ...rest } = (selectStmt && outermostSelect(selectStmt)) ?? {};
    // With a clause such as LIMIT, the rows are given one type before they are given the column's.
    return hasNoClauses(rest) ? valuesLists.flatMap(itemsOf) : [];
  }
  if (!('A_Expr' in node)) return [];
  const { kind = '', name, lexpr, rexpr } = node.A_Expr;
  const operands = [lexpr, ...itemsOf(rexpr)];
  const operator = lastName(name);
  // Beside an array, `||` would give its elements the type.
  if (operator === '||') return operands.some((operand) => operand && 'A_Const' in operand) ? operands : [];
  return COMPARISONS.has(kind) && (operator === '=' || operator === '<>') ? operands : [];
}

function choicesOf(node: Node): Nodes {
  if ('CoalesceExpr' in node) return node.CoalesceExpr.args ?? [];
  if ('TypeCast' in node) return USED_TYPES.has(lastName(node.TypeCast.typeName?.names)) ? [node.TypeCast.arg] : [];
  if (!('CaseExpr' in node)) return [];
  const { args = [], defresult } = node.CaseExpr;
  return [...args.map((when) => ('CaseWhen' in when ? when.CaseWhen.result : undefined)), defresult];
}

/**
 * Where a value of a `reg*` type may stand. Such a value prints the name of any OID, and lends its type to the numbers
 * beside it in a UNION, a CASE or an array: `coalesce(nullif(pg_typeof(1), 23), 16400)` names another project's table.
 */
export class Places {
  /** The value is used and never printed, so it may be any. */
  readonly used = new Set<Node | undefined>();
  /** The value may be printed but lends its type to nothing, so it may be one that is known to be the project's. */
  readonly final: Set<Node | undefined>;

  constructor(statement: Node) {
    this.final = new Set(answerOf(statement));
  }

  /** Takes each part of the statement, parents before their children. */
  note({ value }: Visit): void {
    const node = value as Node;
    for (const operand of endingIn(node)) this.final.add(operand);
    if (this.used.has(node)) for (const choice of choicesOf(node)) this.used.add(choice);
    if ('FuncCall' in node && USE_A_NAME.has(lastName(node.FuncCall.funcname))) this.used.add(node.FuncCall.args?.[0]);
  }
}

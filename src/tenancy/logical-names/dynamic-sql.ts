import type { Node } from 'libpg-query';
import { RUN_TIME_NAME } from './rules/name-literals';
import { HOLE_MARK, type Parsed, type Scope } from './scope';
import { type Literal, literalOf, nodesOf, partsOf } from './tree';

const HOLE = new RegExp(`${HOLE_MARK}(\\d+)x`, 'g');
const hole = (index: number): string => `${HOLE_MARK}${index}x`;
/** Keeps two constants apart, and most often falls between two words. */
const SEAM = '/*rowgate*/';
const PLACEHOLDER = /%(?:\d+\$)?-?(?:\d+|\*(?:\d+\$)?)?[sIL%]/g;
/** These give a schema's name as it is stored. */
const GIVES_SCHEMA = /\b(tg_table_schema|current_schema|nspname|schemaname|table_schema)\b/i;

type Rewrite = (text: string) => string;

function operandsOf(node: Node): Node[] {
  if (!('A_Expr' in node) || partsOf(node.A_Expr.name).join() !== '||') return [node];
  return [node.A_Expr.lexpr, node.A_Expr.rexpr].flatMap((side) => (side ? operandsOf(side) : []));
}

function rewriteTemplate(template: string, rewrite: Rewrite): string {
  const placeholders: string[] = [];
  const text = template.replace(PLACEHOLDER, (found) => (found === '%%' ? '%' : hole(placeholders.push(found) - 1)));
  const rewritten = rewrite(text);
  if (rewritten === text) return template;
  return rewritten.replaceAll('%', '%%').replace(HOLE, (_, index: string) => placeholders[Number(index)] ?? '');
}

/** The new value of each constant among the operands. Undefined if the rewriting has moved or dropped the others. */
function rewriteOperands(operands: readonly (Literal | undefined)[], rewrite: Rewrite): string[] | undefined {
  const seam = (index: number): string => (operands[index] && operands[index - 1] ? SEAM : '');
  const text = operands.map((literal, index) => seam(index) + (literal?.value ?? hole(index))).join('');
  let rest = rewrite(text);
  const values: string[] = [];
  for (const [index, literal] of operands.entries()) {
    const next = index + 1 === operands.length ? undefined : seam(index + 1) || hole(index + 1);
    const end = literal ? (next === undefined ? rest.length : rest.indexOf(next)) : hole(index).length;
    if (end < 0 || (!literal && !rest.startsWith(hole(index)))) return undefined;
    values.push(rest.slice(0, end));
    rest = rest.slice(end + seam(index + 1).length);
  }
  return rest === '' ? values : undefined;
}

/** Whether a qualified name has a hole or a seam in it, and may be one of the project's. */
function hasOpenName({ names }: Scope, text: string, knowsSchema: boolean): boolean {
  return [...text.replaceAll(SEAM, '').matchAll(/([\w$"]+)\.[\w$"]+/g)].some(([name, schema = '']) => {
    if (schema.includes(HOLE_MARK)) return !knowsSchema;
    return (name.includes(HOLE_MARK) || !text.includes(name)) && names.isMentionedIn(name);
  });
}

/**
 * Maps the names that are written out in what `EXECUTE` runs: a constant, the template of `format`, or the constants of
 * a concatenation. `parsed` is `SELECT` of that expression.
 */
export function mapCommand(
  scope: Scope,
  { sql, node }: Parsed,
  rewriteAt: (text: string, line: number) => string,
): void {
  const expression =
    'SelectStmt' in node ? [...nodesOf(node.SelectStmt.targetList?.[0] ?? {}, 'ResTarget')][0]?.val : undefined;
  if (!expression) return;
  const line = sql.lineOf();
  const rewrite: Rewrite = (text) => {
    if (hasOpenName(scope, text, GIVES_SCHEMA.test(sql.toString()))) scope.warn(line, RUN_TIME_NAME);
    return rewriteAt(text, line);
  };
  const set = (literal: Literal | undefined, value: string | undefined): void => {
    const token = literal && sql.at(literal.location);
    if (token && value !== undefined && value !== literal.value) sql.replaceString(token, value);
  };

  if ('FuncCall' in expression && partsOf(expression.FuncCall.funcname).at(-1) === 'format') {
    const template = literalOf(expression.FuncCall.args?.[0]);
    set(template, template && rewriteTemplate(template.value, rewrite));
    scope.markDynamic();
    return;
  }
  const operands = operandsOf(expression).map(literalOf);
  const values = rewriteOperands(operands, rewrite);
  for (const [index, literal] of operands.entries()) set(literal, values?.[index]);
  if (operands.length > 1 || operands.includes(undefined)) scope.markDynamic();
}

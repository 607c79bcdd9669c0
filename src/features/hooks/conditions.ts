import { type Condition, DEFAULT_QUERY_LIMITS, Values } from '@rowgate/ast';
import { type Access, accessFromRows } from '@rowgate/compiler';
import { ApiError } from '@rowgate/errors';
import { type DeclaredResource, fromPlain, type Where } from '@rowgate/hooks';
import { DocumentNode, fieldOperators, ParseContext, parseWhere } from '@rowgate/json-query';
import type { OperatorRegistry } from '@rowgate/operators';

/** Reads what a hook gave. A fault in it is the application's and not the caller's, so it is logged as a bug. */
export function parseConditions(
  where: Where | undefined,
  values: Values,
  operators: OperatorRegistry,
  hook: string,
): Condition[] {
  if (where === undefined) return [];
  try {
    return parseWhere(
      new ParseContext(DEFAULT_QUERY_LIMITS, values, fieldOperators(operators)),
      new DocumentNode(fromPlain(where, true)),
    );
  } catch (error) {
    throw error instanceof ApiError ? new TypeError(`${hook} gave an invalid condition: ${error.message}`) : error;
  }
}

/** The resources' scopes as one `Access`. Their values are bound, so scopes of one shape share their plans. */
export async function scopeAccess(
  resources: readonly DeclaredResource[],
  scopeOf: (table: string) => Promise<Where | undefined>,
  operators: OperatorRegistry,
): Promise<Access> {
  const values = new Values();
  const rows = new Map<string, Condition[]>();
  for (const { name } of resources) {
    rows.set(name, parseConditions(await scopeOf(name), values, operators, `The scope of "${name}"`));
  }
  return accessFromRows(rows, values.list);
}

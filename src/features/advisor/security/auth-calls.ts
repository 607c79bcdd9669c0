/** In an expression as PostgreSQL prints it: strings, quoted names, calls of `auth`, and what shapes a subquery. */
const TOKENS = /'[^']*'|"[^"]*"|(?<![\w.$])auth\.(?:uid|role|email|jwt)\(\)|\( SELECT\b|[()]|(?<!DISTINCT )\bFROM\b/g;

interface Group {
  readonly isSelect: boolean;
  readonly parent?: Group;
  hasFrom: boolean;
}

/** PostgreSQL runs a subquery with no `FROM` once a statement. */
function runsOnce(group: Group | undefined): boolean {
  if (!group) return false;
  return group.isSelect ? !group.hasFrom : runsOnce(group.parent);
}

/** The expression with each call of an `auth` function in a subquery of its own, unless it is in one already. */
export function withAuthCallsHoisted(expression: string): string {
  const calls = new Map<number, Group | undefined>();
  let group: Group | undefined;
  for (const { 0: token, index } of expression.matchAll(TOKENS)) {
    if (token.startsWith('(')) group = { isSelect: token !== '(', parent: group, hasFrom: false };
    else if (token === ')') group = group?.parent;
    else if (token === 'FROM' && group) group.hasFrom = true;
    else if (token.startsWith('auth.')) calls.set(index, group);
  }
  return expression.replace(TOKENS, (token, index: number) =>
    calls.has(index) && !runsOnce(calls.get(index)) ? `(SELECT ${token})` : token,
  );
}

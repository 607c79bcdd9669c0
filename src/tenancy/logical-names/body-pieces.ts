import type { Token } from './sql-text';

/**
 * `sql` is a statement or an expression, `command` the expression whose value `EXECUTE` runs, `declaration` a
 * variable with its type, and `name` the first value of a `regclass` or its like.
 */
export interface Piece {
  readonly kind: 'sql' | 'command' | 'declaration' | 'name';
  readonly tokens: readonly Token[];
}

/** They stand alone before a statement. */
const OPENERS = new Set([';', 'begin', 'declare', 'else', 'loop', 'exception']);
/** What ends a construct that does not run to a semicolon. */
const ENDINGS = new Map([
  ...['if', 'elsif', 'elseif', 'when'].map((word) => [word, 'then'] as const),
  ...['while', 'for', 'foreach'].map((word) => [word, 'loop'] as const),
  ['case', 'when'],
]);
/** They lead to an expression, or to a statement. */
const LEADS = new Set('if elsif elseif when case while perform assert return next query reverse array'.split(' '));

/** The position of the first of these words outside all brackets, or else the length. */
function find(tokens: readonly Token[], words: readonly string[], from = 0): number {
  let depth = 0;
  for (let at = from; at < tokens.length; at++) {
    const word = tokens[at]?.word ?? '';
    if (depth === 0 && words.includes(word) && tokens[at - 1]?.word !== '.') return at;
    if (word === '(' || word === '[') depth++;
    else if (word === ')' || word === ']') depth--;
  }
  return tokens.length;
}

const after = (tokens: readonly Token[], ...words: string[]): Token[] => tokens.slice(find(tokens, words) + 1);

/** The target of an `INTO`, which is PL/pgSQL's and would not parse as SQL. */
export function intoClause(tokens: readonly Token[]): readonly Token[] {
  const into = tokens.findIndex(
    ({ word }, at) => word === 'into' && !['insert', 'merge', '.'].includes(tokens[at - 1]?.word ?? ''),
  );
  if (into < 0) return [];
  let last = into + (tokens[into + 1]?.word === 'strict' ? 2 : 1);
  while ([',', '.'].includes(tokens[last + 1]?.word ?? '')) last += 2;
  return tokens.slice(into, last + 1);
}

function isAssignment(tokens: readonly Token[]): boolean {
  let at = 1;
  while (tokens[at]?.word === '.') at += 2;
  return [':=', '=', '['].includes(tokens[at]?.word ?? '') && tokens[0]?.word !== 'array';
}

function* piecesOfStatement(tokens: readonly Token[]): Generator<Piece> {
  const word = tokens[0]?.word ?? 'end';
  if (['end', 'get', 'fetch', 'move', 'close'].includes(word)) return;
  if (isAssignment(tokens)) {
    yield { kind: 'sql', tokens: after(tokens, ':=', '=') };
  } else if (LEADS.has(word) && !(word === 'array' && tokens[1]?.word === '[')) {
    const isFinal = word !== 'return' && word !== 'query';
    yield* isFinal ? [{ kind: 'sql', tokens: tokens.slice(1) } as const] : piecesAfterLead(tokens.slice(1));
  } else if (word === 'for' || word === 'foreach' || word === 'open') {
    yield* piecesAfterLead(after(tokens, word === 'open' ? 'for' : 'in'));
  } else if (word === 'exit' || word === 'continue') {
    yield { kind: 'sql', tokens: after(tokens, 'when') };
  } else if (word === 'raise') {
    yield { kind: 'sql', tokens: after(tokens.slice(0, find(tokens, ['using'])), ',') };
    yield { kind: 'sql', tokens: after(tokens, 'using') };
  } else if (word === 'execute') {
    yield { kind: 'command', tokens: tokens.slice(1, find(tokens, ['into', 'using'])) };
    yield { kind: 'sql', tokens: after(tokens, 'using') };
  } else {
    yield { kind: 'sql', tokens };
  }
}

/** What follows `RETURN` or a loop's `IN` may have a word of its own before the SQL. */
function piecesAfterLead(tokens: readonly Token[]): Iterable<Piece> {
  const [word = '', next] = tokens.map((token) => token.word);
  const hasWord = (word === 'execute' || LEADS.has(word)) && word !== 'case' && next !== '.' && next !== '[';
  return hasWord ? piecesOfStatement(tokens) : [{ kind: 'sql', tokens }];
}

/**
 * Finds the SQL in a body of PL/pgSQL, or of plain SQL, by the rules by which PL/pgSQL does: an expression runs to the
 * keyword that ends it. PostgreSQL's own parser of PL/pgSQL gives no positions, and needs the catalog for some types.
 */
export function* piecesOf(tokens: readonly Token[]): Generator<Piece> {
  let declaring = false;
  for (let at = 0; at < tokens.length;) {
    const word = tokens[at]?.word ?? '';
    if (word === '<<' || word === '#') {
      at += 3;
    } else if (OPENERS.has(word)) {
      if (word === 'declare' || word === 'begin') declaring = word === 'declare';
      at++;
    } else {
      const end = find(tokens, [ENDINGS.get(word) ?? ';'], at + 1);
      const statement = tokens.slice(at, end);
      if (declaring) {
        const value = find(statement, [':=', '=', 'default', 'for', 'is']);
        yield { kind: 'declaration', tokens: statement.slice(0, value) };
        const isName = /^reg(class|type|proc|procedure)$/.test(statement[value - 1]?.word ?? '');
        yield { kind: isName ? 'name' : 'sql', tokens: statement.slice(value + 1) };
      } else {
        yield* piecesOfStatement(statement);
      }
      at = word === 'case' ? end : end + 1;
    }
  }
}

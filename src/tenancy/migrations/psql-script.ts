import { errors } from '@rowgate/errors';
import { linesBefore } from './statements';

/** A file that was written for psql, with what is no SQL left blank. */
export interface Script {
  readonly sql: string;
  /** The rows of each `COPY ... FROM stdin`, by the line on which that statement starts. */
  readonly copies: ReadonlyMap<number, string>;
}

const MAY_BE_SCRIPT = /\\|stdin/i;
/** They change nothing in a database. */
const HARMLESS_COMMAND = /^\\(restrict|unrestrict|echo|qecho|timing|pset|set\s+(ON_ERROR_STOP|QUIET|VERBOSITY|ECHO))\b/;
const COPY_FROM_STDIN = /^copy\b.*\bfrom\s+stdin\b/is;

/** PostgreSQL's scanner cannot be used, since it would read the rows of a `COPY` as SQL. */
const TOKEN = /--[^\n\r]*|\/\*|[eE]'|['"]|\$(?:[\p{L}_][\p{L}\d_]*)?\$|[\p{L}_][\p{L}\d_$]*|\S/gu;
const COMMENT_MARK = /\/\*|\*\//g;
const ESCAPE_OR_QUOTE = /\\.|''|'/gs;
const END_OF_ROWS = /^\\\.\r?$/gm;

function search(pattern: RegExp, text: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(text);
}

/** Where the comment or quoted text that a token opens ends. For any other token, that is its own end. */
function endOf(text: string, token: string, from: number): number {
  const isComment = token === '/*';
  if (isComment || /^e'$/i.test(token)) {
    let end = from;
    for (let depth = 1; depth > 0;) {
      const mark = search(isComment ? COMMENT_MARK : ESCAPE_OR_QUOTE, text, end);
      if (!mark) return text.length;
      end = mark.index + mark[0].length;
      if (mark[0] === '/*') depth++;
      else if (mark[0] === '*/' || mark[0] === "'") depth--;
    }
    return end;
  }
  if (!/^(['"]|\$.*\$)$/.test(token)) return from;
  const closing = text.indexOf(token, from);
  return closing < 0 ? text.length : closing + token.length;
}

export function readScript(written: string): Script {
  // Where lines end in CR alone, a command would take the rest of the file with it.
  const text = /(^|\r)\\/.test(written) ? written.replace(/\r(?!\n)/g, '\n') : written;
  const copies = new Map<number, string>();
  if (!MAY_BE_SCRIPT.test(text)) return { sql: text, copies };
  let [sql, kept] = ['', 0];
  const blank = (start: number, end: number): void => {
    sql += text.slice(kept, start) + text.slice(start, end).replace(/[^\n]+/g, '');
    kept = end;
  };
  let [line, counted] = [1, 0];
  const lineAt = (position: number): number => {
    line += linesBefore(text.slice(counted, position), Infinity);
    counted = position;
    return line;
  };
  const endOfLine = (position: number): number => text.indexOf('\n', position) + 1 || text.length;

  let statementStart: number | undefined;
  for (let at = 0, found; (found = search(TOKEN, text, at));) {
    const { 0: token, index } = found;
    at = endOf(text, token, index + token.length);
    if (token === '\\') {
      at = endOfLine(index);
      refuseCommand(text.slice(index, at).trim(), () => lineAt(index));
      blank(index, at);
    } else if (token === ';') {
      if (statementStart !== undefined && COPY_FROM_STDIN.test(text.slice(statementStart, index))) {
        const [first, start] = [lineAt(statementStart), endOfLine(index)];
        const end = search(END_OF_ROWS, text, start);
        if (!end)
          throw errors.migrationRefused(
            first,
            'the rows of this COPY never end',
            'The file may be cut short. A line of \\. ends them.',
          );
        copies.set(first, text.slice(start, end.index));
        blank(start, (at = end.index + end[0].length));
      }
      statementStart = undefined;
    } else if (!token.startsWith('--') && token !== '/*') {
      statementStart ??= index;
    }
  }
  return { sql: sql + text.slice(kept), copies };
}

function refuseCommand(command: string, line: () => number): void {
  if (HARMLESS_COMMAND.test(command)) return;
  const hint = 'Remove it. Dump one database, without --create, and put what it would include in the file itself.';
  throw errors.migrationRefused(line(), `${command.split(/\s/, 1).join()} is a command of psql, and no SQL`, hint);
}

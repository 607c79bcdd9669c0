import * as catalogue from './catalogue';
import { SQLSTATE_STATUS } from './sqlstate';

function table(head: readonly string[], rows: readonly (readonly (string | number)[])[]): string {
  const line = (cells: readonly (string | number)[]): string =>
    `| ${cells.map((cell) => String(cell).replaceAll('|', '\\|')).join(' | ')} |`;
  return [head, head.map(() => '---'), ...rows].map(line).join('\n');
}

/** The text of docs/errors.md. */
export function errorReference(): string {
  const own = Object.values(catalogue)
    .filter((entry) => 'meaning' in entry)
    .map(({ code, status, meaning }) => [`\`${code}\``, status, meaning])
    .sort((a, b) => (a.join() < b.join() ? -1 : 1));
  const states = [...SQLSTATE_STATUS].map(([state, status]) => [`\`${state.padEnd(5, 'x')}\``, status]);
  return `# Errors

<!-- Generated from libs/errors by \`npm run docs:errors\`. -->

Every error has the body \`{"code", "message", "details", "hint"}\`. Match on the code and the status; the words may change.
The code is also in the \`Proxy-Status\` header, where a HEAD request can see it.
Functions can [raise errors of their own](api/functions.md#raising-errors).

## Found by Rowgate

A code is PostgREST's or PostgreSQL's where they have one for the same failure, and otherwise starts with \`RG\`.

${table(['Code', 'Status', 'Meaning'], own)}

## Found by PostgreSQL

The code is the SQLSTATE. A whole code wins over its class, and any that is not listed gives 400.

${table(['SQLSTATE', 'Status'], states)}

The cause changes the status in these cases:

- \`42501\` is 401 for an anonymous caller, and so is \`22023\` for a token whose role does not exist.
- \`54001\` is 400 when a value is nested too deeply, and \`XX000\` is 400 for malformed geometry or search text.
- \`21000\` is 500 when a subquery in a view or function gives more than one row.
`;
}

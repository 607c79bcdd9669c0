import { defineError } from '../api-error';

function whatWasFound(text: string, position: number): string {
  if (text === '') return 'The value is empty.';
  if (position >= text.length) return `Nothing follows "${text.slice(-40)}".`;
  const where = position === 0 ? 'at the start' : `after "${text.slice(Math.max(0, position - 40), position)}"`;
  return `Found "${text.slice(position, position + 20)}" ${where}.`;
}

export const syntax = defineError(
  { code: 'PGRST100', status: 400, meaning: 'A query parameter does not follow the URL grammar.' },
  (parameter: string, text: string, position: number, expected: string) => ({
    message: `Cannot read the parameter "${parameter}": expected ${expected} at position ${position + 1}`,
    details: whatWasFound(text, position),
  }),
);

export const invalidParameter = defineError(
  { code: 'PGRST100', status: 400, meaning: 'A query parameter or a name in the request has an unusable value.' },
  (problem: string, hint?: string) => ({ message: problem, hint }),
);

export const functionMethod = defineError(
  { code: 'PGRST101', status: 405, meaning: 'A function was called with a method other than GET, HEAD or POST.' },
  (method: string) => ({
    message: `A function cannot be called with ${method}`,
    hint: 'Use GET or POST.',
    headers: { Allow: 'OPTIONS,GET,HEAD,POST' },
  }),
);

export const invalidBody = defineError(
  { code: 'PGRST102', status: 400, meaning: 'The request body is missing, malformed or of the wrong shape.' },
  (problem: string, hint?: string) => ({ message: problem, hint }),
);

export const invalidRange = defineError(
  { code: 'PGRST103', status: 416, meaning: 'The limit, offset or `Range` selects no possible row.' },
  (problem: string, total?: number) => ({
    message: 'The requested range cannot be served',
    details: problem,
    headers: total === undefined ? undefined : { 'Content-Range': `*/${total}` },
  }),
);

export const putNeedsKey = defineError(
  { code: 'PGRST105', status: 405, meaning: 'A PUT does not filter by exactly the primary key.' },
  (table: string, key: readonly string[]) => ({
    message:
      key.length === 0
        ? `PUT needs a primary key, and "${table}" has none`
        : 'PUT takes one "eq" filter on each primary key column, and no other filter',
    hint: key.length === 0 ? null : `Use ?${key.map((column) => `${column}=eq.<value>`).join('&')}`,
  }),
);

export const unknownProfile = defineError(
  { code: 'PGRST106', status: 406, meaning: 'A profile header names a schema that is not exposed.' },
  (profiles: readonly string[]) => ({
    message: 'The requested schema is not exposed',
    hint: `Choose one of: ${profiles.join(', ')}`,
  }),
);

export const notAcceptable = defineError(
  { code: 'PGRST107', status: 406, meaning: 'Nothing in `Accept` can be produced for this resource.' },
  (accepted: readonly string[]) => ({
    message: `This resource cannot be sent as ${accepted.join(' or ') || 'any accepted type'}`,
    hint: 'Accept application/json or text/csv.',
  }),
);

export const notEmbedded = defineError(
  { code: 'PGRST108', status: 400, meaning: 'A filter, order or limit names an embed that `select` does not have.' },
  (name: string, alias?: string) => ({
    message: `"${name}" is not embedded in this request`,
    hint: alias === undefined ? `Add ${name}() to select.` : `Call it by its alias, "${alias}".`,
  }),
);

export const putWithRange = defineError(
  { code: 'PGRST114', status: 400, meaning: 'A PUT has a limit or an offset.' },
  () => ({ message: 'PUT writes one row, so it takes no limit or offset' }),
);

export const methodNotAllowed = defineError(
  { code: 'PGRST117', status: 405, meaning: 'The route does not take this HTTP method.' },
  (method: string) => ({ message: `This route does not take ${method}` }),
);

export const invalidPreferences = defineError(
  { code: 'PGRST122', status: 400, meaning: '`Prefer: handling=strict` came with a preference that is not known.' },
  (preferences: readonly string[]) => ({
    message: `Unknown preferences under handling=strict: ${preferences.join(', ')}`,
    hint: 'Remove them, or send handling=lenient.',
  }),
);

export const routeNotFound = defineError({ code: 'PGRST125', status: 404, meaning: 'No route has this path.' }, () => ({
  message: 'No route has this path',
  hint: 'Check the method too. A table is at /rest/v1/{table}, and one row at /rest/v1/{table}?id=eq.1. /docs lists every route.',
}));

export const malformedRequest = defineError(
  { code: 'RG100', status: 400, meaning: 'The URL, a header or the framing of the request is malformed.' },
  (problem: string) => ({ message: problem }),
);

export const invalidDocument = defineError(
  { code: 'RG101', status: 400, meaning: 'A field of a JSON document is missing, unknown or has the wrong value.' },
  (path: string, problem: string) => ({ message: `Invalid request at ${path}: ${problem}`, details: path }),
);

export const unsupportedEncoding = defineError(
  { code: 'RG102', status: 415, meaning: 'The body is compressed in a way that Rowgate does not read.' },
  (encoding: string) => ({ message: `Cannot read a body encoded as "${encoding}"`, hint: 'Use gzip, deflate or br.' }),
);

export const requestTimeout = defineError(
  { code: 'RG110', status: 408, meaning: 'The request did not arrive whole in time.' },
  () => ({ message: 'The request took too long to arrive', hint: 'Send it again, or in smaller parts.' }),
);

export const unknownExpectation = defineError(
  { code: 'RG111', status: 417, meaning: 'The `Expect` header is not `100-continue`.' },
  () => ({ message: 'The only expectation that can be met is 100-continue', hint: 'Leave out the Expect header.' }),
);

export const headTooLarge = defineError(
  { code: 'RG112', status: 431, meaning: 'The URL and the headers together are larger than the limit.' },
  (limit: number) => ({
    message: `The URL and the headers are larger than the limit of ${limit} bytes`,
    hint: 'Send long lists in the body of a function call.',
  }),
);

export const unclearDate = defineError(
  { code: 'RG208', status: 400, meaning: 'A date can be read in more than one way, and `dateOrder` is `iso`.' },
  (place: string, text: string, problem: string) => ({
    message: `Cannot read ${place}: "${text.slice(0, 60)}" ${problem}`,
    hint: 'Write dates as 2025-12-31, or set the project\'s "dateOrder" to "dmy" or "mdy".',
  }),
);

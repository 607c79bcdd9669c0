import { defineError } from '../api-error';

const NARROW_IT = 'Select fewer rows or columns, or read the result in pages.';

export const sqlNotOneStatement = defineError(
  { code: 'RG500', status: 400, meaning: 'The query has no SQL statement, or more than one.' },
  (count: number) => ({
    message: `The query must be one statement, and has ${count}`,
    hint: 'Send one statement a request. WITH can join several writes in one.',
  }),
);

export const sqlStatementRefused = defineError(
  { code: 'RG501', status: 400, meaning: 'The SQL endpoint does not run this kind of statement.' },
  (kind: string) => ({
    message: `${kind} is not allowed: only SELECT, INSERT, UPDATE, DELETE, WITH and EXPLAIN are`,
    hint: 'Change the schema with a migration. Settings and the transaction belong to Rowgate.',
  }),
);

export const sqlSchemaRefused = defineError(
  { code: 'RG502', status: 403, meaning: "The statement names a schema other than the project's." },
  (schema: string) => ({
    message: `The schema "${schema}" is not this project's`,
    hint: "Leave the schema out: plain names are looked up in the project's own.",
  }),
);

export const sqlCatalogRefused = defineError(
  { code: 'RG503', status: 403, meaning: 'The statement reads the system catalogs.' },
  (name: string) => ({
    message: `"${name}" reads the system catalogs, which cover more than this project`,
    hint: /^reg(class|config|dictionary)$/.test(name)
      ? "Cast a plain name, right where it is used: nextval('orders_id_seq'::regclass), to_tsvector($1::regconfig, body)."
      : "GET /rest/v1/schema describes the project's tables and functions.",
  }),
);

export const sqlFunctionRefused = defineError(
  { code: 'RG504', status: 403, meaning: 'The statement calls a function that reaches outside the project.' },
  (name: string, reason: string) => ({
    message: `The function ${name} is not allowed, because it ${reason}`,
    hint: "If you mean the project's own function of that name, write its schema before it.",
  }),
);

export const sqlTooComplex = defineError(
  { code: 'RG505', status: 400, meaning: 'The statement is nested too deeply to parse.' },
  () => ({
    message: 'The statement is nested too deeply to parse',
    hint: 'Replace long chains of operators or UNIONs with a list, or with an array in params.',
  }),
);

export const sqlParameterCount = defineError(
  { code: 'RG506', status: 400, meaning: 'The number of params differs from the number of placeholders.' },
  (needed: number, given: number) => ({
    message: `The statement takes ${needed} params, and ${given} were given`,
    hint: 'Give one value for each of $1, $2 and so on.',
  }),
);

export const sqlResultTooLarge = defineError(
  { code: 'RG507', status: 413, meaning: 'The result of a statement is larger than the limit.' },
  (limit: number) => ({
    message: `The result is larger than the limit of ${limit} bytes, so the statement was rolled back`,
    hint: NARROW_IT,
  }),
);

export const sqlLookupRefused = defineError(
  { code: 'RG508', status: 403, meaning: 'The statement uses a value in a way that could look up any name.' },
  (what: string, hint: string) => ({
    message: `${what} is not allowed in this place, where it could look up names outside the project`,
    hint,
  }),
);

export const sqlNotOwnObject = defineError(
  { code: '42501', status: 403, meaning: "A name or an OID in a statement's values is not one of the project's." },
  () => ({
    message: "The statement refers to a sequence, schema or other object that is not one of this project's",
    hint: "Name it without a schema, as in nextval('orders_id_seq').",
  }),
);

export const sqlSyntax = defineError(
  { code: '42601', status: 400, meaning: 'The query is not valid SQL.' },
  (message: string, position: number) => ({ message, details: `At character ${position} of the query` }),
);

export const sqlTimeout = defineError(
  { code: '57014', status: 500, meaning: 'A statement outlasted its timeout, and was rolled back.' },
  (timeoutMs: number) => ({
    message: `The statement ran longer than ${timeoutMs} ms, and was rolled back`,
    hint: NARROW_IT,
  }),
);

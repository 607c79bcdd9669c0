import { defineError } from '../api-error';

export const invalidResponseHeaders = defineError(
  { code: 'PGRST111', status: 500, meaning: 'A function set `response.headers` to something unusable.' },
  () => ({
    message: 'A database function set response.headers to an unusable value',
    hint: 'It must be a JSON array of objects that each hold one header name and its text.',
  }),
);

export const invalidResponseStatus = defineError(
  { code: 'PGRST112', status: 500, meaning: 'A function set `response.status` to something unusable.' },
  () => ({
    message: 'A database function set response.status to an unusable value',
    hint: 'It must be a whole number from 200 to 999.',
  }),
);

export const putKeyMismatch = defineError(
  { code: 'PGRST115', status: 400, meaning: 'The primary key in the body of a PUT differs from the one in its URL.' },
  () => ({ message: 'The primary key in the body must equal the one in the URL' }),
);

export const notOneRow = defineError(
  { code: 'PGRST116', status: 406, meaning: 'A single object was asked for, and there is not exactly one row.' },
  (rows: number) => ({
    message: 'Exactly one row was expected',
    // Supabase's clients look for "0 rows" here to tell "none" from "several".
    details: `The request matched ${rows} rows.`,
  }),
);

export const invalidRaise = defineError(
  { code: 'PGRST121', status: 500, meaning: 'A function raised SQLSTATE `PGRST` with an unusable message or detail.' },
  (part: 'MESSAGE' | 'DETAIL') => ({
    message: `A database function raised SQLSTATE PGRST with an unusable ${part}`,
    hint:
      part === 'MESSAGE'
        ? 'It must be a JSON object with "code" and "message", and may have "details" and "hint".'
        : 'It must be a JSON object with "status" and "headers", and may have "status_text".',
  }),
);

export const tooManyAffected = defineError(
  { code: 'PGRST124', status: 400, meaning: 'The request affects more rows than `max-affected` allows.' },
  (rows: number, limit: number) => ({
    message: `The request affects ${rows} rows, and max-affected allows ${limit}`,
    details: 'Nothing was changed.',
  }),
);

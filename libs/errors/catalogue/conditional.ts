import { defineError } from '../api-error';

export const preconditionFailed = defineError(
  { code: 'RG740', status: 412, meaning: 'No tag in `If-Match` is the current one.' },
  () => ({
    message: 'No tag in If-Match is the current one for this URL',
    details: 'Nothing was changed.',
    hint: 'GET the same URL again, and send the ETag that it gives, with its quotes.',
  }),
);

export const preconditionNeedsOneRow = defineError(
  { code: 'RG741', status: 412, meaning: 'A write with `If-Match` matches no row, or several.' },
  (rows: number) => ({
    message: `If-Match guards exactly one row, and the request matches ${rows === 0 ? 'none' : 'several'}`,
    details: 'Nothing was changed.',
    hint: rows === 0 ? 'The row may have been deleted.' : 'Filter by the primary key.',
  }),
);

export const preconditionUnsupported = defineError(
  { code: 'RG742', status: 400, meaning: 'This kind of request cannot honour `If-Match` or `If-None-Match`.' },
  (header: 'If-Match' | 'If-None-Match') => ({
    message: `This request cannot honour ${header}, so it did not run`,
    hint:
      header === 'If-Match'
        ? 'If-Match works on reads, and on a PATCH, PUT or DELETE of one row.'
        : 'If-None-Match works on reads. To insert only what is missing, use Prefer: resolution=ignore-duplicates.',
  }),
);

export const invalidIdempotencyKey = defineError(
  { code: 'RG745', status: 400, meaning: 'The `Idempotency-Key` is too short, too long, or not printable ASCII.' },
  (shortest: number, longest: number) => ({
    message: `This caller's Idempotency-Key must have ${shortest} to ${longest} printable ASCII characters`,
    hint: 'Send a new random UUID with each write, and the same one with its retries.',
  }),
);

export const idempotencyKeyReused = defineError(
  {
    code: 'RG746',
    status: 422,
    meaning: 'The `Idempotency-Key` was used for a different request, or with other rights.',
  },
  () => ({
    message:
      'This Idempotency-Key was used for a request with another method, URL, Prefer header or body, or with other rights',
    details: 'Nothing was changed.',
    hint: 'Repeat the first request exactly, or use a new key.',
  }),
);

export const idempotencyUnsupported = defineError(
  {
    code: 'RG747',
    status: 400,
    meaning: '`Idempotency-Key` was sent to the SQL endpoint, or in single-database mode.',
  },
  (where: string) => ({
    message: `Idempotency-Key is not available ${where}, so the request did not run`,
    hint: 'Leave the header out, and make the write safe to repeat with a unique key and an upsert.',
  }),
);

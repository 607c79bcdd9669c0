import { defineError } from '../api-error';

export const bodyTooLarge = defineError(
  { code: 'RG600', status: 413, meaning: 'The body, after decompression, is larger than the limit.' },
  (limit: number) => ({ message: `The body is larger than the limit of ${limit} bytes`, hint: 'Send it in parts.' }),
);

export const tooComplex = defineError(
  { code: 'RG601', status: 400, meaning: 'The request has more nesting, conditions or embeds than the limit.' },
  (what: string, limit: number) => ({
    message: `The request passes the limit of ${limit} ${what}`,
    hint: 'Simplify it, or split it into several requests.',
  }),
);

const retryAfter = (seconds: number): Record<string, string> => ({ 'Retry-After': String(seconds) });

export const urlTooLong = defineError(
  { code: 'RG602', status: 414, meaning: 'The URL is longer than the limit.' },
  (limit: number) => ({
    message: `The URL is longer than the limit of ${limit} bytes`,
    hint: 'Send the query as JSON to /rest/v1/_query.',
  }),
);

export const queueFull = defineError(
  { code: 'RG603', status: 429, meaning: 'Too many requests of the project are waiting for the database.' },
  (limit: number, unit: 'waiting requests' | 'ms of waiting') => ({
    message: `The project's queue for the database is at its limit of ${limit} ${unit}`,
    hint: 'Nothing ran. Send fewer requests at once, or make the slow ones faster.',
    headers: retryAfter(1),
  }),
);

export const rateLimited = defineError(
  { code: 'RG604', status: 429, meaning: 'A rate limit is used up.' },
  (limit: number, windowSeconds: number, by: string, seconds: number) => ({
    message: `The rate limit of ${limit} in ${windowSeconds} s for each ${by} is used up`,
    hint: `Try again in ${seconds} s.`,
    headers: retryAfter(seconds),
  }),
);

export const tooManyLogins = defineError(
  { code: 'RG605', status: 429, meaning: 'Too many wrong admin tokens came from this address.' },
  (limit: number, seconds: number) => ({
    message: `This address passed the limit of ${limit} wrong admin tokens a minute`,
    hint: `Try again in ${seconds} s.`,
    headers: retryAfter(seconds),
  }),
);

export const tooCostly = defineError(
  { code: 'RG606', status: 422, meaning: 'The planned cost or row count of a read is over the limit.' },
  (setting: 'maxCost' | 'maxPlannedRows', planned: number | undefined, limit: number) => ({
    message: `The read's planned ${setting === 'maxCost' ? 'cost' : 'row count'}${planned === undefined ? '' : ` of ${planned}`} passes the ${setting} limit of ${limit}`,
    hint: 'Filter on an indexed column, or ask for fewer rows.',
  }),
);

export const transactionTooSlow = defineError(
  { code: 'RG607', status: 422, meaning: 'The operations of a transaction together took longer than the limit.' },
  (limitMs: number) => ({
    message: `The transaction passed the limit of ${limitMs} ms and was rolled back`,
    hint: 'Split it into smaller transactions.',
  }),
);

export const clientGone = defineError(
  { code: 'RG608', status: 499, meaning: 'The client left before its read was answered. Only the log shows this.' },
  () => ({ message: 'The client closed the connection' }),
);

export const resultTooLarge = defineError(
  { code: 'RG609', status: 413, meaning: 'The answer is larger than the limit. A write was rolled back.' },
  (limit: number) => ({
    message: `The answer is larger than the limit of ${limit} bytes`,
    hint:
      'Nothing was changed. Select fewer columns, page with limit or a cursor, or stream with ' +
      '"Accept: application/x-ndjson". A write can ask for no rows with "Prefer: return=minimal".',
  }),
);

export const budgetFull = defineError(
  { code: 'RG610', status: 429, meaning: 'Too many large bodies and answers of the project are under way at once.' },
  (limit: number) => ({
    message: `The request found no room within the limit of ${limit} bytes for bodies and answers held at once`,
    hint: 'Nothing was changed. Send fewer large requests at once, or page or stream large answers.',
    headers: retryAfter(1),
  }),
);

export const bodyTooSlow = defineError(
  { code: 'RG611', status: 408, meaning: 'The body stopped arriving, or crawled while others waited for its memory.' },
  () => ({
    message: 'The body arrived too slowly',
    hint: 'Nothing ran. Send it again, in smaller parts if the connection is slow.',
    headers: { Connection: 'close' },
  }),
);

export const replicationTimeout = defineError(
  { code: '57014', status: 500, meaning: 'A write was committed, but no synchronous standby confirmed it in time.' },
  () => ({
    message: 'The write was committed, but no synchronous standby confirmed it before the timeout',
    hint: 'A failover may lose it. Do not send it again, unless it has an Idempotency-Key.',
  }),
);

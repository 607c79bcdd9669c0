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

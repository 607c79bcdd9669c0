import { defineError } from '../api-error';

export const bodyTooLarge = defineError(
  { code: 'RG600', status: 413, meaning: 'The body, after decompression, is larger than the limit.' },
  (limit: number) => ({ message: `The body is larger than the limit of ${limit} bytes`, hint: 'Send it in parts.' }),
);

export const tooComplex = defineError(
  { code: 'RG601', status: 400, meaning: 'The request has more nesting, conditions or embeds than the limit.' },
  (what: string, limit: number) => ({ message: `The request passes the limit of ${limit} ${what}` }),
);

import { z } from 'zod';
import { storedText } from '@platform/text';

/** Bounds the time and memory that parsing takes. Bulk data belongs in `params`. */
const MAX_QUERY_LENGTH = 200_000;

export const SqlInput = z.strictObject({
  query: storedText.max(MAX_QUERY_LENGTH, `must have at most ${MAX_QUERY_LENGTH} characters; send data in params`),
  params: z.array(z.unknown()).nullish(),
});

/** The values of `params` stay in the body's text, for PostgreSQL to read, so that no digit is lost. */
export interface Params {
  readonly body: string;
  readonly count: number;
  readonly needIsoDates: boolean;
}

import { ApiError, errors } from '@rowgate/errors';
import type { DatabaseError } from 'pg';
import { z } from 'zod';
import { HeaderName, HeaderValue, parseSetting } from '../response-settings';

const Message = z.object({
  code: z.string(),
  message: z.string(),
  details: z.string().nullish(),
  hint: z.string().nullish(),
});

const Detail = z.object({
  status: z.int().min(200).max(999),
  status_text: HeaderValue.nullish(),
  headers: z.record(HeaderName, HeaderValue),
});

/** A function that raises SQLSTATE `PGRST` spells out the whole answer: the body in MESSAGE, the rest in DETAIL. */
export function raisedError(error: DatabaseError): ApiError {
  const body = parseSetting(Message, error.message);
  if (!body) return errors.invalidRaise('MESSAGE');
  const head = parseSetting(Detail, error.detail ?? '');
  if (!head) return errors.invalidRaise('DETAIL');
  return new ApiError(body.code, head.status, {
    ...body,
    headers: head.headers,
    statusText: head.status_text ?? undefined,
  });
}

import { errors } from '@rowgate/errors';
import { z } from 'zod';
import type { ReplyHeaders } from '@platform/reply';

/** Framing is the server's business: a wrong length would mix one answer into the next. */
const FRAMING = /^(content-length|transfer-encoding|connection|trailer)$/i;

const MAX_HEADERS_LENGTH = 1024 * 1024;

export const HeaderName = z
  .string()
  .regex(/^[\w!#$%&'*+.^`|~-]+$/)
  .refine((name) => !FRAMING.test(name));

/** No line breaks or other controls. Node writes a header's characters as bytes, so text goes in as UTF-8 bytes. */
export const HeaderValue = z
  .string()
  .regex(/^[\t -~\u{80}-\u{10ffff}]*$/u)
  .transform((text) => Buffer.from(text).toString('latin1'));

const Headers = z.array(z.record(HeaderName, HeaderValue).refine((header) => Object.keys(header).length === 1));

/** What functions asked of the answer through `response.status` and `response.headers`. */
export interface ResponseSettings {
  readonly status?: number;
  readonly headers: readonly (readonly [name: string, value: string])[];
}

export function parseSetting<Schema extends z.ZodType>(schema: Schema, json: string): z.output<Schema> | undefined {
  try {
    return schema.parse(JSON.parse(json));
  } catch {
    return undefined;
  }
}

export function readResponseSettings(status: string, headers: string): ResponseSettings | undefined {
  if (status === '' && headers === '') return undefined;
  if (status !== '' && !/^[2-9]\d\d$/.test(status)) throw errors.invalidResponseStatus();
  if (headers.length > MAX_HEADERS_LENGTH) throw errors.invalidResponseHeaders();
  const list = headers === '' ? [] : parseSetting(Headers, headers);
  if (!list) throw errors.invalidResponseHeaders();
  return {
    status: status === '' ? undefined : Number(status),
    headers: list.flatMap((header) => Object.entries(header)),
  };
}

/** A function's headers replace ours of the same name, and may repeat among themselves. */
export function overrideHeaders(ours: ReplyHeaders, { headers }: ResponseSettings): ReplyHeaders {
  const theirs = new Map<string, [name: string, values: string[]]>();
  for (const [name, value] of headers) {
    const entry = theirs.get(name.toLowerCase()) ?? [name, []];
    entry[1].push(value);
    theirs.set(name.toLowerCase(), entry);
  }
  const kept = Object.entries(ours).filter(([name]) => !theirs.has(name.toLowerCase()));
  return Object.fromEntries([...kept, ...theirs.values()]);
}

import type { ServerResponse } from 'node:http';

export type ReplyHeaders = Record<string, string | string[]>;

/** An answer, ready to send. */
export interface Reply {
  readonly status: number;
  readonly statusText?: string;
  readonly headers: ReplyHeaders;
  readonly body?: string | Buffer;
  /** In place of `body`, from work whose needs say that it streams. */
  readonly stream?: AsyncIterable<Buffer>;
}

export const JSON_TYPE = 'application/json; charset=utf-8';

export function sendReply(response: ServerResponse, { status, statusText, headers, body = '' }: Reply): void {
  const bodiless = status === 204 || status === 304 || (response.req.method === 'HEAD' && body.length === 0);
  // Node writes a string body together with the head, which would encode the head's bytes as UTF-8 a second time.
  const bytes = typeof body === 'string' ? Buffer.from(body) : body;
  if (!bodiless) headers['Content-Length'] = String(bytes.length);
  response.writeHead(status, statusText, headers);
  response.end(bodiless ? undefined : bytes);
}

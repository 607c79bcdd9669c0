import { IncomingMessage, type ServerResponse } from 'node:http';
import type { Request } from 'express';
import { type BodyRequest, ClientAddress, exchangeOf } from '@platform/http';
import type { Caller, Limits, QueryContext, RequestHeaders, Signal } from '@engine/caller';

/** A request that the guard has admitted as `caller` or `service`. */
export interface ApiRequest extends Request, Pick<BodyRequest, 'maxBodyBytes' | 'bodyBytes' | 'stallMs' | 'holding'> {
  context: QueryContext;
  /** Milliseconds that the guard took, when the tenant sends `Server-Timing`. */
  authMs?: number;
}

/** Node joins repeated headers into one string. Only `Set-Cookie` stays a list, and means nothing in a request. */
export const headersOf = ({ headers }: IncomingMessage): RequestHeaders => headers as RequestHeaders;

/** A response's closing, as a signal. */
export class Departure implements Signal {
  constructor(private readonly response: ServerResponse) {}

  get aborted(): boolean {
    return this.response.destroyed;
  }

  addEventListener(_: 'abort', listener: () => void): void {
    this.response.on('close', listener);
  }

  removeEventListener(_: 'abort', listener: () => void): void {
    this.response.off('close', listener);
  }
}

/** Puts an HTTP request in the engine's terms. */
export function contextOf(
  request: ApiRequest,
  response: ServerResponse,
  caller: Caller,
  limits: Limits,
  addresses: ClientAddress,
): QueryContext {
  return {
    caller,
    limits,
    signal: request.holding?.end,
    holding: request.holding,
    method: request.method,
    url: request.originalUrl,
    headers: headersOf(request),
    body: () => request.bodyBytes,
    network: () => addresses.networkOf(request),
    announce: (name, value) => {
      if (!response.headersSent) response.setHeader(name, value);
    },
    trace: exchangeOf(request)?.statements,
    origin: request,
  };
}

import type { IncomingMessage } from 'node:http';

/** What the edge needs to know of a caller. */
export interface Asker {
  readonly projectId: string | undefined;
  readonly keyId: string | undefined;
  readonly role: string;
  /** Whether pages of other origins may read Rowgate's own headers. */
  readonly exposeHeaders: boolean;
}

/** What the edge knows of one request while it is being answered. */
export interface Exchange {
  readonly id: string;
  readonly startedAt: number;
  /** Bodies of this many bytes or more may be compressed. */
  readonly compressFrom: number;
  /** The text of each statement sent. Null unless `log-query` is on. */
  readonly statements: string[] | null;
  /** The code of the error that was answered. */
  errorCode: string | undefined;
  /** The route has written its own audit line. */
  audited: boolean;
  /** Who is asking, once the guard knows. */
  asker: Asker | undefined;
}

export interface EdgeRequest extends IncomingMessage {
  /** Absent when the request did not come through the `Edge`. */
  exchange?: Exchange;
}

export const exchangeOf = (request: EdgeRequest): Exchange | undefined => request.exchange;

/** The route as it was declared, such as `/rest/v1/:table`. Unlike the path, it holds nothing that a caller chose. */
export function routePattern({ route }: IncomingMessage & { readonly route?: { readonly path: unknown } }): string {
  return typeof route?.path === 'string' ? route.path : 'none';
}

import type { IncomingMessage } from 'node:http';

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
}

export interface EdgeRequest extends IncomingMessage {
  /** Absent when the request did not come through the `Edge`. */
  exchange?: Exchange;
}

export const exchangeOf = (request: EdgeRequest): Exchange | undefined => request.exchange;

import type { QueryLimits } from '@rowgate/ast';
import { AppConfig } from '@platform/config';
import type { Holding, Signal } from '@platform/memory';
import type { Caller, RequestHeaders } from './caller';

/** The bounds on one request. */
export interface Limits {
  readonly bodyBytes: number;
  readonly resultBytes: number;
  readonly query: QueryLimits;
  readonly operations: number;
  readonly transactionMs: number;
}

export function limitsOf(config: AppConfig): Limits {
  return {
    bodyBytes: config.maxBodyBytes,
    resultBytes: config.maxResultBytes,
    query: { logicDepth: config.maxLogicDepth, conditions: config.maxConditions, embeds: config.maxEmbeds },
    operations: config.maxOperations,
    transactionMs: config.transactionTimeoutMs,
  };
}

export type { Signal };

/** All that the engine knows of a request, whether it came over HTTP or from code in this process. */
export interface QueryContext {
  readonly caller: Caller;
  readonly limits: Limits;
  /** Says that nobody waits for the answer any more. A read then stops, and a write goes on. */
  readonly signal?: Signal;
  /** Counts its body and its answer against the instance's budget of bytes. */
  readonly holding?: Holding;
  /** SQL may read the method, the path and the headers with their cookies. */
  readonly method: string;
  /** The path and the query string, as they were sent. */
  readonly url: string;
  readonly headers: RequestHeaders;
  /** The body, once the front end has read it. */
  readonly body?: () => Buffer | undefined;
  /** The network that rate limits count by. */
  readonly network?: () => string;
  /** Takes a header that belongs to whatever answer is given, an error too. */
  readonly announce?: (name: string, value: string | number) => void;
  /** Collects the text of each statement sent. */
  readonly trace?: string[] | null;
  /** What the request came as. Features may hand it on to a host's code, and the engine never looks into it. */
  readonly origin?: object;
}

export function requestPath({ url }: QueryContext): string {
  const end = url.indexOf('?');
  return end < 0 ? url : url.slice(0, end);
}

export const requestQuery = (context: QueryContext): string => context.url.slice(requestPath(context).length + 1);

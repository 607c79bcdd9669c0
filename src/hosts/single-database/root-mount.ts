import type { IncomingMessage } from 'node:http';
import { Injectable } from '@nestjs/common';
import { resolveProfile } from '@engine/caller';
import { headersOf } from '@engine/http';
import { SingleDatabase } from './single-database';

const REST_PREFIX = '/rest/v1';
/** `/`, `/table` and `/rpc/function`. Longer paths are Rowgate's own, or nobody's. */
const ROOT_PATH = /^\/(?:rpc\/[^?]+|([^/?]*)\/?)(?:\?|$)/;
const OWN_ROUTES = new Set(['docs', 'metrics']);

/** Serves at `/` what the controllers serve under `/rest/v1`, by rewriting `url`. `originalUrl` keeps what was sent. */
@Injectable()
export class RootMount {
  /** Requests on the admin port, where Rowgate's own routes always win. */
  readonly exempt = new WeakSet<IncomingMessage>();

  constructor(private readonly database: SingleDatabase) {}

  readonly handle = (request: IncomingMessage, _response: unknown, next: () => void): void => {
    const { url = '' } = request;
    const match = ROOT_PATH.exec(url);
    const name = match?.[1];
    if (match === null || this.exempt.has(request)) {
      next();
    } else if (name !== undefined && OWN_ROUTES.has(name)) {
      void this.mayBeTable(name, request).then((isTable) => {
        if (isTable) request.url = tableUrl(url);
        next();
      });
    } else {
      request.url = name === undefined ? REST_PREFIX + url : tableUrl(url);
      next();
    }
  };

  private async mayBeTable(name: string, request: IncomingMessage): Promise<boolean> {
    try {
      const { schema } = resolveProfile(this.database.current.tenant, {
        method: request.method ?? 'GET',
        headers: headersOf(request),
      });
      return (await this.database.catalog()).schemas.get(schema)?.tables.has(name) ?? false;
    } catch {
      // The table route meets the same failure, and answers with it.
      return true;
    }
  }
}

/** Express matches literal routes such as `/rest/v1/schema` before decoding, so an escaped letter gets past them. */
function tableUrl(url: string): string {
  return /^\/\w/.test(url) ? `${REST_PREFIX}/%${url.charCodeAt(1).toString(16)}${url.slice(2)}` : REST_PREFIX + url;
}

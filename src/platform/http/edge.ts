import { randomUUID } from 'node:crypto';
import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { Injectable } from '@nestjs/common';
import { AppConfig } from '@platform/config';
import { callerHeaders, PRIVATE_ANSWER, setsOwnCaching } from './cache-headers';
import { addCorsHeaders, answerPreflight } from './cors';
import type { EdgeRequest, Exchange } from './exchange';
import { type HeaderList, putHeader } from './header-list';
import { HttpOptions } from './http-options';
import { RequestLog } from './request-log';
import { RequestMetrics } from './request-metrics';
import { securityHeaders } from './security-headers';

type WriteHead = (status: number, text: string | undefined, headers: HeaderList) => ServerResponse;

const SANE_ID = /^[\w.:=+/@-]{1,128}$/;

/** Not a status that is ever sent: proxies log it for a client that left before its answer. */
const CLIENT_LEFT = 499;

function requestId({ headers }: EdgeRequest): string {
  const given = headers['x-request-id'];
  return typeof given === 'string' && SANE_ID.test(given) ? given : randomUUID();
}

/** What every request gets, whichever route answers: an id, the common headers, a count and perhaps a log line. */
@Injectable()
export class Edge {
  private readonly fixed: HeaderList;
  private readonly compressFrom: number;
  private readonly projectMode: boolean;

  constructor(
    config: AppConfig,
    private readonly options: HttpOptions,
    private readonly metrics: RequestMetrics,
    private readonly log: RequestLog,
  ) {
    this.projectMode = config.singleDatabase === undefined;
    // With no key to send, a browser can open a function's HTML, which a strict policy would break.
    this.fixed = [...PRIVATE_ANSWER, ...securityHeaders({ servesPages: !this.projectMode })];
    this.compressFrom = config.compressMinBytes === 0 ? Infinity : config.compressMinBytes;
  }

  /** Call it before anything answers. Returns false for a preflight, which it has answered itself. */
  admit(request: EdgeRequest, response: ServerResponse): boolean {
    const exchange: Exchange = {
      id: requestId(request),
      startedAt: performance.now(),
      compressFrom: this.compressFrom,
      statements: this.options.current.logQuery ? [] : null,
      errorCode: undefined,
      audited: false,
      asker: undefined,
    };
    request.exchange = exchange;
    this.addHeadersOnWrite(response, exchange);
    this.metrics.inFlight++;
    response.on('close', () => {
      const status = response.headersSent ? response.statusCode : CLIENT_LEFT;
      const durationMs = performance.now() - exchange.startedAt;
      this.metrics.inFlight--;
      this.metrics.count(request, status, durationMs);
      this.log.write(request, exchange, status, durationMs);
    });
    return !answerPreflight(this.options.current, request, response);
  }

  /** The headers that need no request, so that an answer to one that could not be parsed has them too. */
  commonHeaders(id: string = randomUUID(), elapsedMs = 0): HeaderList {
    return [...this.fixed, 'X-Request-Id', id, 'X-Response-Time', `${elapsedMs.toFixed(2)}ms`];
  }

  /** `setHeader` would put Node on its slow path, so the headers join the route's own as the head is written. */
  private addHeadersOnWrite(response: ServerResponse, exchange: Exchange): void {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called on the same response
    const writeHead: WriteHead = response.writeHead;
    response.writeHead = ((status: number, text?: string | OutgoingHttpHeaders, last?: OutgoingHttpHeaders) => {
      const given = typeof text === 'object' ? text : last;
      const list = this.headersFor(response.req, exchange);
      const common = list.length;
      for (const name of response.getHeaderNames()) putHeader(list, name, response.getHeader(name));
      for (const name in given) putHeader(list, name, given[name]);
      if (setsOwnCaching(list, common)) putHeader(list, 'Vary', callerHeaders(this.projectMode));
      return writeHead.call(response, status, typeof text === 'string' ? text : undefined, list);
    }) as ServerResponse['writeHead'];
  }

  private headersFor(request: EdgeRequest, { id, startedAt, asker }: Exchange): HeaderList {
    const settings = this.options.current;
    const list = this.commonHeaders(id, performance.now() - startedAt);
    addCorsHeaders(list, settings, request, asker?.exposeHeaders ?? this.projectMode);
    if (settings.traceHeader !== null) {
      const name = settings.traceHeader.toLowerCase();
      putHeader(list, settings.traceHeader, request.headers[name] ?? (name === 'x-request-id' ? id : ''));
    }
    return list;
  }
}

import { createServer, IncomingMessage, ServerResponse } from 'node:http';
import { type INestApplication, Injectable } from '@nestjs/common';
import { ExpressAdapter } from '@nestjs/platform-express';
import express, { type Express } from 'express';
import { afterReads } from '@platform/concurrency';
import { JSON_TYPE } from '@platform/reply';
import type { Edge } from './edge';
import { parserHeadBytes } from './head-size';
import { refuseMalformedHttp, requireHost } from './malformed-http';
import { oneAtATime } from './pipelining';
import { sendReply } from './send-reply';

function createExpress(): Express {
  return express()
    .enable('case sensitive routing')
    .disable('x-powered-by')
    .disable('etag')
    .set('query parser', 'simple');
}

export class ExpressServer extends ExpressAdapter {
  /** Nest builds the server before the application can be asked for this. */
  edge!: Edge;

  constructor(private readonly maxUrlBytes: number) {
    super(createExpress());
  }

  /**
   * Express resets the prototype of every request and response, which makes V8 treat each as a new shape.
   * Objects that are born with Express's prototypes turn that into a no-op.
   */
  override initHttpServer(): void {
    const app = this.getInstance<Express>();
    class Request extends IncomingMessage {}
    class Response<Incoming extends IncomingMessage> extends ServerResponse<Incoming> {}
    app.request = Object.setPrototypeOf(Request.prototype, app.request) as Express['request'];
    app.response = Object.setPrototypeOf(Response.prototype, app.response) as Express['response'];
    const route = requireHost(app);
    this.httpServer = createServer(
      {
        IncomingMessage: Request,
        ServerResponse: Response,
        maxHeaderSize: parserHeadBytes(this.maxUrlBytes),
        requireHostHeader: false,
      },
      oneAtATime((request, response) => {
        if (this.edge.admit(request, response)) afterReads(() => route(request, response));
      }),
    );
    refuseMalformedHttp(this.httpServer, this.maxUrlBytes, () => this.edge);
  }

  /** An object that a handler returns leaves the way other answers do, so that a large one is compressed. */
  override reply(response: ServerResponse, body: unknown, status?: number): unknown {
    if (typeof body !== 'object' || body === null) return super.reply(response, body, status);
    const headers = { 'Content-Type': JSON_TYPE };
    sendReply(response, { status: status ?? response.statusCode, headers, body: JSON.stringify(body) });
    return response;
  }
}

/** The Nest application, which cannot be injected itself. Whoever creates it sets this. */
@Injectable()
export class AppRef {
  app?: INestApplication;
}

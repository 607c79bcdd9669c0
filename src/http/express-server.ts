import { createServer, IncomingMessage, ServerResponse } from 'node:http';
import { ExpressAdapter } from '@nestjs/platform-express';
import express, { type Express } from 'express';
import { parserHeadBytes } from '../limits/head-size';
import { refuseMalformedHttp, requireHost } from './malformed-http';

function createExpress(): Express {
  return express()
    .enable('case sensitive routing')
    .disable('x-powered-by')
    .disable('etag')
    .set('query parser', 'simple');
}

export class ExpressServer extends ExpressAdapter {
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
    this.httpServer = createServer(
      {
        IncomingMessage: Request,
        ServerResponse: Response,
        maxHeaderSize: parserHeadBytes(this.maxUrlBytes),
        requireHostHeader: false,
      },
      requireHost(app),
    );
    refuseMalformedHttp(this.httpServer, this.maxUrlBytes);
  }
}

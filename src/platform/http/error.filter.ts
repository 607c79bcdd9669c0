import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import { ApiError, errors } from '@rowgate/errors';
import type { Response } from 'express';
import { Log } from '@platform/observability';
import { JSON_TYPE, type ReplyHeaders } from '@platform/reply';
import { type Exchange, exchangeOf } from './exchange';
import { HttpOptions } from './http-options';
import { sendReply } from './send-reply';

const HEADER_TOKEN = /^[\w.-]+$/;

/** Nest and Express raise errors of their own for unknown routes and undecodable paths. */
function fromFramework(error: unknown): ApiError | undefined {
  const status = error instanceof HttpException ? error.getStatus() : undefined;
  if (status === 404) return errors.routeNotFound();
  if (status === 400 || error instanceof URIError) {
    return errors.malformedRequest('The path has a percent sign that does not start a UTF-8 escape');
  }
  return undefined;
}

/** Renders every failure, on every route, as `{code, message, details, hint}`. */
@Catch()
export class ErrorFilter implements ExceptionFilter {
  constructor(
    private readonly options: HttpOptions,
    private readonly log: Log,
  ) {}

  catch(thrown: unknown, host: ArgumentsHost): void {
    const response = host.switchToHttp().getResponse<Response>();
    const exchange = exchangeOf(response.req);
    const error = thrown instanceof ApiError ? thrown : (fromFramework(thrown) ?? this.report(thrown, exchange));
    // A function may raise any text as its code.
    if (exchange) exchange.errorCode = /^\w{1,16}$/.test(error.code) ? error.code : 'other';
    // Half an answer must not pass for a whole one.
    if (response.headersSent) {
      response.destroy();
      return;
    }

    const headers: ReplyHeaders = { 'Content-Type': JSON_TYPE };
    if (HEADER_TOKEN.test(error.code)) headers['Proxy-Status'] = `Rowgate; error=${error.code}`;
    if (error.status === 401) headers['WWW-Authenticate'] = 'Bearer';
    const { code, message } = error;
    const body = this.options.current.errorVerbosity === 'minimal' ? { code, message } : error.body;
    sendReply(response, {
      status: error.status,
      statusText: error.text.statusText,
      headers: { ...headers, ...error.text.headers },
      body: JSON.stringify(body),
    });
  }

  private report(err: unknown, exchange: Exchange | undefined): ApiError {
    this.log.error({ err, requestId: exchange?.id }, 'A request failed unexpectedly');
    return errors.internal();
  }
}

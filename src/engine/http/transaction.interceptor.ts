import {
  type CallHandler,
  type ExecutionContext,
  Injectable,
  type NestInterceptor,
  Res,
  SetMetadata,
  UseInterceptors,
} from '@nestjs/common';
import type { Response } from 'express';
import { from, lastValueFrom, type Observable } from 'rxjs';
import { sendReply, sendStream } from '@platform/http';
import type { Reply } from '@platform/reply';
import { Engine, type FrontEnd } from '@engine/query';
import type { ApiRequest } from './api-request';

/** Hands the front end that a handler returns to the engine, which owns the RLS transaction, and sends the reply. */
@Injectable()
export class TransactionInterceptor implements NestInterceptor<FrontEnd, void> {
  constructor(private readonly engine: Engine) {}

  intercept(context: ExecutionContext, next: CallHandler<FrontEnd>): Observable<void> {
    const request = context.getArgByIndex<ApiRequest>(0);
    const response = context.getArgByIndex<Response>(1);
    const deliver = (reply: Reply): void | Promise<void> =>
      reply.stream ? sendStream(response, reply, reply.stream) : sendReply(response, reply);
    return from(lastValueFrom(next.handle()).then((frontEnd) => this.engine.run(request.context, frontEnd, deliver)));
  }
}

const ON_ENGINE = 'rowgate:on-engine';

export const runsOnEngine = (handler: object): boolean => Reflect.hasMetadata(ON_ENGINE, handler);

/** Marks a handler that returns a `FrontEnd`. Its module must import `QueryModule`. */
export function Transactional(): MethodDecorator {
  return (target, key, descriptor) => {
    // Nest leaves the response to others only when the handler asks for it, so ask in a parameter that it ignores.
    Res()(target, key, (descriptor.value as (...parameters: unknown[]) => unknown).length);
    SetMetadata(ON_ENGINE, true)(target, key, descriptor);
    UseInterceptors(TransactionInterceptor)(target, key, descriptor);
  };
}

import {
  type CallHandler,
  type ExecutionContext,
  Injectable,
  type NestInterceptor,
  Res,
  UseInterceptors,
} from '@nestjs/common';
import type { Response } from 'express';
import { mergeMap, type Observable } from 'rxjs';
import { BatchedTransaction } from '../../database/batched-transaction';
import type { ApiRequest } from '../../http/api-request';
import { exposeOwnHeaders } from '../../http/cors';
import { type Reply, sendReply } from '../../http/reply';
import { toApiError } from '../errors/database-errors';
import { frameFor } from './frame';
import type { Work } from './work';

/** Owns the RLS transaction: runs the work that a handler returns as the caller, and sends its reply. */
@Injectable()
export class TransactionInterceptor implements NestInterceptor<Work | Reply, void> {
  intercept(context: ExecutionContext, next: CallHandler<Work | Reply>): Observable<void> {
    const request = context.getArgByIndex<ApiRequest>(0);
    const response = context.getArgByIndex<Response>(1);
    if (request.caller.tenant.settings.exposeHeaders) exposeOwnHeaders(response);
    return next.handle().pipe(
      mergeMap(async (result) => {
        sendReply(response, 'run' in result ? await this.run(request, result) : result);
      }),
    );
  }

  private async run(request: ApiRequest, work: Work): Promise<Reply> {
    const { caller } = request;
    try {
      const frame = frameFor(request, work.needs);
      return await BatchedTransaction.run(caller.tenant.pools.shared, frame, (transaction) => work.run(transaction));
    } catch (error) {
      throw toApiError(error, caller);
    }
  }
}

/** Marks a handler that returns `Work`, or a `Reply` when it needs no database. */
export function Transactional(): MethodDecorator {
  return (target, key, descriptor) => {
    // Nest leaves the response to others only when the handler asks for it, so ask in a parameter that it ignores.
    Res()(target, key, (descriptor.value as (...parameters: unknown[]) => unknown).length);
    UseInterceptors(TransactionInterceptor)(target, key, descriptor);
  };
}

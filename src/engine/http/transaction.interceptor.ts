import {
  type CallHandler,
  type ExecutionContext,
  Injectable,
  type NestInterceptor,
  Res,
  UseInterceptors,
} from '@nestjs/common';
import type { Response } from 'express';
import { from, lastValueFrom, type Observable } from 'rxjs';
import { AppConfig } from '../../platform/config/app-config';
import type { ApiRequest } from './api-request';
import { type Reply, sendReply } from '../../platform/http/reply';
import { SchemaSource } from '../schema/schema-source';
import { Invalidation } from '../../features/response-cache/invalidation';
import { ResponseCacheInterceptor } from '../../features/response-cache/response-cache';
import { metered } from '../limits/rate/metered';
import { RunsQueries } from '../limits/rate/runs-queries.decorator';
import { conditionalRead } from '../query/conditional/conditional-read';
import { isQueryWork } from '../query/query-work';
import { sendStream } from '../../platform/http/send-stream';
import { runWork } from '../query/transaction/attempt';
import { earnsSecondAttempt } from '../query/transaction/second-attempt';
import type { Work } from '../query/work';
import { guardWrite } from '../query/transaction/write-guards';

/** Owns the RLS transaction: runs the work that a handler returns as the caller, and sends its reply. */
@Injectable()
export class TransactionInterceptor implements NestInterceptor<Work | Reply, void> {
  constructor(
    private readonly config: AppConfig,
    private readonly cache: ResponseCacheInterceptor,
    private readonly invalidation: Invalidation,
    private readonly schemas: SchemaSource,
  ) {}

  intercept(context: ExecutionContext, next: CallHandler<Work | Reply>): Observable<void> {
    return from(this.answer(context, next));
  }

  private async answer(context: ExecutionContext, next: CallHandler<Work | Reply>): Promise<void> {
    const request = context.getArgByIndex<ApiRequest>(0);
    const response = context.getArgByIndex<Response>(1);
    const startedAt = performance.now();
    try {
      const result = await lastValueFrom(this.cache.intercept(context, metered(request.meter, next)));
      // Before a connection is taken, so that a slow hook holds none.
      if ('run' in result && isQueryWork(result) && result.prepared.hooks) await result.prepared.hooks.settle();
      if (!('run' in result)) sendReply(response, result);
      else if (!result.needs.readOnly) sendReply(response, await this.write(request, result));
      else if (result.needs.streams) await this.stream(request, response, result);
      else sendReply(response, conditionalRead(request, await runWork(request, result)));
    } catch (error) {
      if (!(await earnsSecondAttempt(request, response, this.schemas, startedAt))) throw error;
      await this.answer(context, next);
    }
  }

  private write(request: ApiRequest, work: Work): Promise<Reply> {
    const guarded = guardWrite(request, work, this.config.idempotencyTtlMs);
    const footprints = work.queries.map(({ footprint }) => footprint);
    return this.invalidation.around(request.caller.tenant, footprints, () => runWork(request, guarded));
  }

  private async stream(request: ApiRequest, response: Response, work: Work): Promise<void> {
    await runWork(request, {
      needs: work.needs,
      run: async (transaction) => {
        const reply = conditionalRead(request, await work.run(transaction));
        if (reply.stream) await sendStream(response, reply, reply.stream, this.config.streamStallMs);
        else sendReply(response, reply);
      },
    });
  }
}

/** Marks a handler that returns `Work`, or a `Reply` when it needs no database. */
export function Transactional(): MethodDecorator {
  return (target, key, descriptor) => {
    // Nest leaves the response to others only when the handler asks for it, so ask in a parameter that it ignores.
    Res()(target, key, (descriptor.value as (...parameters: unknown[]) => unknown).length);
    RunsQueries(true)(target, key, descriptor);
    UseInterceptors(TransactionInterceptor)(target, key, descriptor);
  };
}

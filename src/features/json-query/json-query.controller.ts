import { Controller, Post, Req } from '@nestjs/common';
import { pace } from '@rowgate/parsing';
import { Allow, Documented, readText } from '@platform/http';
import { type ApiRequest, Transactional } from '@engine/http';
import type { FrontEnd } from '@engine/query';
import { QueryBody, TransactionBody } from './bodies';
import { queryTask, transactionTask } from './documents';

@Allow('caller')
@Controller('rest/v1')
export class JsonQueryController {
  @Post('_query')
  @Documented({
    tag: 'JSON queries',
    summary: 'Read, write or call a function',
    description: 'Answers as the table routes do, and needs the rights of what it does.',
    headers: ['ifNoneMatch', 'ifMatch', 'idempotencyKey'],
    body: QueryBody,
    example: { from: 'products', select: ['id', 'name'], where: { price: { $lt: 100 } }, limit: 5 },
  })
  @Transactional()
  query(@Req() request: ApiRequest): FrontEnd {
    return async (planner) => pace(queryTask(planner, await readText(request)));
  }

  @Post('_transaction')
  @Documented({
    tag: 'JSON queries',
    summary: 'Run several operations, all or none',
    description: 'Answers `{results: [{data, count}]}`. An error says which operation failed.',
    headers: ['ifNoneMatch', 'idempotencyKey'],
    body: TransactionBody,
    example: {
      operations: [
        { from: 'products', select: ['id', 'name'], order: [{ column: 'price' }], limit: 1 },
        { from: 'products', $meta: { head: true, count: 'exact' } },
      ],
      isolation: 'repeatable read',
    },
  })
  @Transactional()
  transaction(@Req() request: ApiRequest): FrontEnd {
    return async (planner) => pace(transactionTask(planner, await readText(request)));
  }
}

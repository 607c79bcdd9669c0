import { Controller, Post, Req } from '@nestjs/common';
import { Allow } from '../../platform/http/allow.decorator';
import type { ApiRequest } from '../../engine/http/api-request';
import { Transactional } from '../../engine/http/transaction.interceptor';
import type { Work } from '../../engine/query/work';
import { Documented } from '../../platform/http/documented.decorator';
import { QueryBody, TransactionBody } from './bodies';
import { JsonQueryService } from './json-query.service';

@Allow('caller')
@Controller('rest/v1')
export class JsonQueryController {
  constructor(private readonly documents: JsonQueryService) {}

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
  query(@Req() request: ApiRequest): Promise<Work> {
    return this.documents.query(request);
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
  transaction(@Req() request: ApiRequest): Promise<Work> {
    return this.documents.transaction(request);
  }
}

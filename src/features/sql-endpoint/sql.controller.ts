import { Controller, Post, Req } from '@nestjs/common';
import { Allow, Documented } from '@platform/http';
import { type ApiRequest, Transactional } from '@engine/http';
import type { FrontEnd } from '@engine/query';
import { SqlInput } from './sql-input';
import { SqlService } from './sql.service';

@Controller('rest/v1/sql')
@Allow('service')
export class SqlController {
  constructor(private readonly sql: SqlService) {}

  @Post()
  @Documented({
    tag: 'SQL',
    summary: 'Run one SELECT, INSERT, UPDATE, DELETE, WITH or EXPLAIN',
    description: 'Answers `{columns, rows, affected_rows}`. `params` fill the placeholders `$1`, `$2` and so on.',
    body: SqlInput,
    example: { query: 'select $1::int + 1 as answer', params: [41] },
  })
  @Transactional()
  run(@Req() request: ApiRequest): FrontEnd {
    return ({ context }) => this.sql.task(request, context);
  }
}

import { Controller, Post, Req, Res } from '@nestjs/common';
import type { Response } from 'express';
import { Allow } from '../../platform/http/allow.decorator';
import type { ApiRequest } from '../../engine/http/api-request';
import { sendReply } from '../../platform/http/reply';
import { Documented } from '../../platform/http/documented.decorator';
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
  async run(@Req() request: ApiRequest, @Res() response: Response): Promise<void> {
    sendReply(response, await this.sql.answer(request));
  }
}

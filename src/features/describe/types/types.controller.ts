import { Controller, Get, Req, Res } from '@nestjs/common';
import type { Response } from 'express';
import { Allow } from '../../../platform/http/allow.decorator';
import type { ApiRequest } from '../../../engine/http/api-request';
import { sendReply } from '../../../platform/http/reply';
import { CallerSchemas } from '../caller-schemas';
import { Documented } from '../../../platform/http/documented.decorator';
import { databaseType } from './database-type';

@Controller('rest/v1/_types')
@Allow('caller')
export class TypesController {
  constructor(private readonly schemas: CallerSchemas) {}

  @Get()
  @Documented({ tag: 'Schema', summary: 'Get TypeScript types of the tables and functions that you may use' })
  async types(@Req() request: ApiRequest, @Res() response: Response): Promise<void> {
    const { schema, headers } = await this.schemas.of(request);
    const body = databaseType(schema, request.caller.tenant);
    sendReply(response, { status: 200, headers: { ...headers, 'Content-Type': 'text/plain; charset=utf-8' }, body });
  }
}

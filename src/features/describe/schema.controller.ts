import { Controller, Get, Req, Res } from '@nestjs/common';
import type { Response } from 'express';
import { Allow } from '../../platform/http/allow.decorator';
import type { ApiRequest } from '../../engine/http/api-request';
import { JSON_TYPE, sendReply } from '../../platform/http/reply';
import { Documented } from '../../platform/http/documented.decorator';
import { CallerSchemas } from './caller-schemas';
import { describeSchema } from './schema-description';

@Controller('rest/v1/schema')
@Allow('caller')
export class SchemaController {
  constructor(private readonly schemas: CallerSchemas) {}

  @Get()
  @Documented({ tag: 'Schema', summary: 'List the tables, columns, keys, indexes and functions that you may use' })
  async describe(@Req() request: ApiRequest, @Res() response: Response): Promise<void> {
    const { schema, headers } = await this.schemas.of(request);
    const body = JSON.stringify(describeSchema(schema));
    sendReply(response, { status: 200, headers: { ...headers, 'Content-Type': JSON_TYPE }, body });
  }
}

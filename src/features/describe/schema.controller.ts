import { Controller, Get, Req } from '@nestjs/common';
import { Allow, Documented } from '@platform/http';
import { JSON_TYPE } from '@platform/reply';
import { type ApiRequest, Transactional } from '@engine/http';
import type { FrontEnd } from '@engine/query';
import { describing } from './caller-schema';
import { OpenApiService } from './openapi.service';
import { describeSchema } from './schema-description';

@Controller('rest/v1')
@Allow('caller')
export class SchemaController {
  constructor(private readonly openApi: OpenApiService) {}

  @Get()
  @Transactional()
  document(@Req() request: ApiRequest): FrontEnd {
    return (planner) => this.openApi.describe(request, planner);
  }

  @Get('schema')
  @Documented({ tag: 'Schema', summary: 'List the tables, columns, keys, indexes and functions that you may use' })
  @Transactional()
  describe(): FrontEnd {
    return describing(JSON_TYPE, (schema) => JSON.stringify(describeSchema(schema)));
  }
}

import { All, Controller, Get, Req } from '@nestjs/common';
import { ApiExcludeEndpoint } from '@nestjs/swagger';
import { Allow } from '../../platform/http/allow.decorator';
import type { ApiRequest } from '../../engine/http/api-request';
import type { Reply } from '../../platform/http/reply';
import { Transactional } from '../../engine/http/transaction.interceptor';
import type { Work } from '../../engine/query/work';
import { Documented } from '../../platform/http/documented.decorator';
import { ResourceDescriptions } from './resource-descriptions';
import { ResourcesService } from './resources.service';

@Allow('caller')
@Controller('api')
export class ResourcesController {
  constructor(
    private readonly resources: ResourcesService,
    private readonly descriptions: ResourceDescriptions,
  ) {}

  @Get('_schema')
  @Documented({ tag: 'Schema', summary: 'List the tables, columns and keys behind the resource routes' })
  @Transactional()
  schema(@Req() request: ApiRequest): Promise<Reply> {
    return this.descriptions.schema(request);
  }

  @Get('_openapi')
  @Documented({ tag: 'Schema', summary: 'Describe your resource routes in OpenAPI' })
  @Transactional()
  openApi(@Req() request: ApiRequest): Promise<Reply> {
    return this.descriptions.openApi(request);
  }

  @Get('_rpc/contracts')
  @Documented({ tag: 'Schema', summary: 'List the signatures of the functions that you may call' })
  @Transactional()
  contracts(@Req() request: ApiRequest): Promise<Reply> {
    return this.descriptions.contracts(request);
  }

  @All('*path')
  @ApiExcludeEndpoint()
  @Transactional()
  resource(@Req() request: ApiRequest): Promise<Work> {
    return this.resources.handle(request);
  }
}

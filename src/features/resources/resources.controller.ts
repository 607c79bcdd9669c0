import { All, Controller, Get, Req } from '@nestjs/common';
import { ApiExcludeEndpoint } from '@nestjs/swagger';
import { Allow, Documented } from '@platform/http';
import { type ApiRequest, Transactional } from '@engine/http';
import type { FrontEnd } from '@engine/query';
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
  schema(): FrontEnd {
    return this.descriptions.schema();
  }

  @Get('_openapi')
  @Documented({ tag: 'Schema', summary: 'Describe your resource routes in OpenAPI' })
  @Transactional()
  openApi(@Req() request: ApiRequest): FrontEnd {
    return this.descriptions.openApi(request);
  }

  @Get('_rpc/contracts')
  @Documented({ tag: 'Schema', summary: 'List the signatures of the functions that you may call' })
  @Transactional()
  contracts(): FrontEnd {
    return this.descriptions.contracts();
  }

  @All('*path')
  @ApiExcludeEndpoint()
  @Transactional()
  resource(@Req() request: ApiRequest): FrontEnd {
    return (planner) => this.resources.handle(request, planner);
  }
}

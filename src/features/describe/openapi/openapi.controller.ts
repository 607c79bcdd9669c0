import { Controller, Get, Req } from '@nestjs/common';
import { Allow } from '../../../platform/http/allow.decorator';
import type { ApiRequest } from '../../../engine/http/api-request';
import type { Reply } from '../../../platform/http/reply';
import { Transactional } from '../../../engine/http/transaction.interceptor';
import type { Work } from '../../../engine/query/work';
import { OpenApiService } from './openapi.service';

@Controller('rest/v1')
@Allow('caller')
export class OpenApiController {
  constructor(private readonly openApi: OpenApiService) {}

  @Get()
  @Transactional()
  describe(@Req() request: ApiRequest): Promise<Work | Reply> {
    return this.openApi.describe(request);
  }
}

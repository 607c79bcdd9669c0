import { Controller, Get, Req } from '@nestjs/common';
import { Allow } from '../../auth/allow.decorator';
import type { ApiRequest } from '../../http/api-request';
import type { Reply } from '../../http/reply';
import { Transactional } from '../../query/transaction/transaction.interceptor';
import type { Work } from '../../query/transaction/work';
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

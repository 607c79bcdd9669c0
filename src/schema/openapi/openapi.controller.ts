import { Controller, Get, Req, Res } from '@nestjs/common';
import type { Response } from 'express';
import { Allow } from '../../auth/allow.decorator';
import type { ApiRequest } from '../../http/api-request';
import { sendReply } from '../../http/reply';
import { OpenApiService } from './openapi.service';

@Controller('rest/v1')
@Allow('caller')
export class OpenApiController {
  constructor(private readonly openApi: OpenApiService) {}

  @Get()
  async describe(@Req() request: ApiRequest, @Res() response: Response): Promise<void> {
    sendReply(response, await this.openApi.describe(request));
  }
}

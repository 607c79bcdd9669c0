import { All, Controller, Req } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import { Allow } from '../../platform/http/allow.decorator';
import type { ApiRequest } from '../../engine/http/api-request';
import type { Reply } from '../../platform/http/reply';
import { Transactional } from '../../engine/http/transaction.interceptor';
import type { Work } from '../../engine/query/work';
import { RestService } from './rest.service';

/** Each tenant's own tables and functions are documented from its catalog, not from here. */
@ApiExcludeController()
@Allow('caller')
@Controller('rest/v1')
export class RestController {
  constructor(private readonly rest: RestService) {}

  @All(':name')
  @Transactional()
  table(@Req() request: ApiRequest): Promise<Work | Reply> {
    return this.rest.handle(request, 'table', String(request.params.name));
  }

  @All('rpc/:name')
  @Transactional()
  function(@Req() request: ApiRequest): Promise<Work | Reply> {
    return this.rest.handle(request, 'function', String(request.params.name));
  }
}

import { All, Controller, Options, Req } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import { Allow } from '@platform/http';
import { type ApiRequest, Transactional } from '@engine/http';
import type { FrontEnd } from '@engine/query';
import { optionsReply } from './options-reply';
import { restTask } from './rest-task';

/** Each tenant's own tables and functions are documented from its catalog, not from here. */
@ApiExcludeController()
@Allow('caller')
@Controller('rest/v1')
export class RestController {
  @Options()
  @Transactional()
  root(@Req() request: ApiRequest): FrontEnd {
    return (planner) => optionsReply(request, planner);
  }

  @All(':name')
  @Transactional()
  table(@Req() request: ApiRequest): FrontEnd {
    return (planner) => restTask(request, planner, 'table', String(request.params.name));
  }

  @All('rpc/:name')
  @Transactional()
  function(@Req() request: ApiRequest): FrontEnd {
    return (planner) => restTask(request, planner, 'function', String(request.params.name));
  }
}

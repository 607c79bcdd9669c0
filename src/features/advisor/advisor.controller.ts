import { Controller, Get, Header, Param, Req } from '@nestjs/common';
import { Allow, Documented } from '@platform/http';
import type { ApiRequest } from '@engine/http';
import type { Advice } from './advice';
import { AdvisorService } from './advisor.service';

@Controller()
export class AdvisorController {
  constructor(private readonly advisor: AdvisorService) {}

  @Get('rest/v1/_advisor')
  @Allow('service')
  @Header('Cache-Control', 'no-store')
  @Documented({
    tag: 'Advisor',
    summary: 'List missing indexes and gaps in security, each with the SQL that mends it',
    description: 'Index advice follows the reads of the last seven days. Nothing is changed.',
  })
  forCaller(@Req() request: ApiRequest): Promise<Advice> {
    return this.advisor.advise(request.context.caller.tenant.id);
  }

  @Get('admin/v1/projects/:id/advice')
  @Allow('admin')
  @Documented({ tag: 'Advisor', summary: "List a project's missing indexes and gaps in security" })
  forProject(@Param('id') id: string): Promise<Advice> {
    return this.advisor.advise(id);
  }
}

import { Controller, Delete, Get, HttpCode, Param, Put, Req } from '@nestjs/common';
import type { PolicyDocument } from '@rowgate/policy';
import { z } from 'zod';
import { Allow, type BodyRequest, Documented } from '@platform/http';
import { PolicyService } from './policy.service';

@Allow('admin')
@Controller('admin/v1/projects/:id/policy')
export class PolicyController {
  constructor(private readonly policies: PolicyService) {}

  @Get()
  @Documented({ tag: 'Access policy', summary: "Show a project's access policy" })
  get(@Param('id') id: string): Promise<PolicyDocument> {
    return this.policies.get(id);
  }

  @Put()
  @Documented({
    tag: 'Access policy',
    summary: 'Check an access policy against the schema, and save it',
    description: 'The body is JSON or TOML.',
    body: z.looseObject({}),
    example: { tables: { todos: { operations: ['read'], filter: { user_id: { eq: 'request.jwt.claims.sub' } } } } },
  })
  put(@Param('id') id: string, @Req() request: BodyRequest): Promise<PolicyDocument> {
    return this.policies.put(id, request);
  }

  @Delete()
  @HttpCode(204)
  @Documented({ tag: 'Access policy', summary: 'Remove the access policy, leaving grants and RLS to decide' })
  delete(@Param('id') id: string): Promise<void> {
    return this.policies.delete(id);
  }
}

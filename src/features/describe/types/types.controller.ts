import { Controller, Get } from '@nestjs/common';
import { Allow, Documented } from '@platform/http';
import { Transactional } from '@engine/http';
import type { FrontEnd } from '@engine/query';
import { callerView } from '../caller-schema';
import { databaseType } from './database-type';

@Controller('rest/v1/_types')
@Allow('caller')
export class TypesController {
  @Get()
  @Documented({ tag: 'Schema', summary: 'Get TypeScript types of the tables and functions that you may use' })
  @Transactional()
  types(): FrontEnd {
    return (planner) => {
      const { viewer, picked, headers } = callerView(planner);
      const { caller, headers: asked } = planner.context;
      const body = databaseType(viewer, caller.tenant, asked['accept-profile'] === undefined ? undefined : picked);
      return { status: 200, headers: { ...headers, 'Content-Type': 'text/plain; charset=utf-8' }, body };
    };
  }
}

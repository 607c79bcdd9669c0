import { Controller, Get } from '@nestjs/common';
import { Allow, Documented } from '@platform/http';
import { Transactional } from '@engine/http';
import type { FrontEnd } from '@engine/query';
import { describing } from '../caller-schema';
import { databaseType } from './database-type';

@Controller('rest/v1/_types')
@Allow('caller')
export class TypesController {
  @Get()
  @Documented({ tag: 'Schema', summary: 'Get TypeScript types of the tables and functions that you may use' })
  @Transactional()
  types(): FrontEnd {
    return describing('text/plain; charset=utf-8', (schema, { tenant }) => databaseType(schema, tenant));
  }
}

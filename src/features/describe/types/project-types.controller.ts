import { Controller, Get, Param } from '@nestjs/common';
import { Allow, Documented } from '@platform/http';
import { ProjectTypesService } from './project-types.service';

@Controller('admin/v1/projects/:id/types')
@Allow('admin')
export class ProjectTypesController {
  constructor(private readonly types: ProjectTypesService) {}

  @Get()
  @Documented({ tag: 'Schema', summary: "Get a project's TypeScript types, as its service key sees them" })
  get(@Param('id') id: string): Promise<{ types: string }> {
    return this.types.of(id);
  }
}

import { Controller, Delete, Get, HttpCode, Param, Patch, Post, Query } from '@nestjs/common';
import { Allow } from '../../auth/allow.decorator';
import { JsonBody } from '../../http/json-body';
import { type NewProject, newProject, type ProjectChanges, projectChanges } from './project-input';
import type { CreatedProject, ProjectView } from './project-view';
import { ProjectsService } from './projects.service';

@Allow('admin')
@Controller('admin/v1/projects')
export class ProjectsController {
  constructor(private readonly projects: ProjectsService) {}

  @Post()
  create(@JsonBody(newProject) input: NewProject): Promise<CreatedProject> {
    return this.projects.create(input);
  }

  @Get()
  list(): Promise<ProjectView[]> {
    return this.projects.list();
  }

  @Get(':id')
  get(@Param('id') id: string): Promise<ProjectView> {
    return this.projects.get(id);
  }

  @Patch(':id')
  update(@Param('id') id: string, @JsonBody(projectChanges) changes: ProjectChanges): Promise<ProjectView> {
    return this.projects.update(id, changes);
  }

  @Delete(':id')
  @HttpCode(204)
  delete(@Param('id') id: string, @Query('confirm') confirmation: unknown): Promise<void> {
    return this.projects.delete(id, confirmation);
  }
}

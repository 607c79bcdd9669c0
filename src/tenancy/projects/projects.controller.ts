import { Controller, Delete, Get, HttpCode, Param, Patch, Post, Query } from '@nestjs/common';
import { Allow, Documented, JsonBody } from '@platform/http';
import { type NewProject, newProject, type ProjectChanges, projectChanges } from './project-input';
import type { CreatedProject, ProjectView } from './project-view';
import { ProjectsService } from './projects.service';

@Allow('admin')
@Controller('admin/v1/projects')
export class ProjectsController {
  constructor(private readonly projects: ProjectsService) {}

  @Post()
  @Documented({
    tag: 'Projects',
    summary: 'Create a project',
    description: 'The answer has its anon and service keys, which are shown this once.',
    body: newProject,
    example: { name: 'Acme', tier: 'free' },
  })
  create(@JsonBody(newProject) input: NewProject): Promise<CreatedProject> {
    return this.projects.create(input);
  }

  @Get()
  @Documented({ tag: 'Projects', summary: 'List the projects' })
  list(): Promise<ProjectView[]> {
    return this.projects.list();
  }

  @Get(':id')
  @Documented({ tag: 'Projects', summary: 'Show a project' })
  get(@Param('id') id: string): Promise<ProjectView> {
    return this.projects.get(id);
  }

  @Patch(':id')
  @Documented({ tag: 'Projects', summary: 'Change a project', body: projectChanges, example: { tier: 'pro' } })
  update(@Param('id') id: string, @JsonBody(projectChanges) changes: ProjectChanges): Promise<ProjectView> {
    return this.projects.update(id, changes);
  }

  @Delete(':id')
  @HttpCode(204)
  @Documented({
    tag: 'Projects',
    summary: 'Delete a project and all its data',
    query: { confirm: "The project's id, a second time." },
  })
  delete(@Param('id') id: string, @Query('confirm') confirmation: unknown): Promise<void> {
    return this.projects.delete(id, confirmation);
  }
}

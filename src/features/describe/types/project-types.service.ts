import { Injectable } from '@nestjs/common';
import { FULL_ACCESS } from '@rowgate/compiler';
import { SchemaSource } from '@engine/schema';
import { ControlDatabase, readProject } from '@tenancy/control';
import { ProjectFactory } from '@tenancy/projects';
import { presentation } from '../caller-schema';
import { databaseType } from './database-type';

/** Types for an operator, who has the admin token and none of a project's keys. */
@Injectable()
export class ProjectTypesService {
  constructor(
    private readonly database: ControlDatabase,
    private readonly projects: ProjectFactory,
    private readonly schemas: SchemaSource,
  ) {}

  async of(id: string): Promise<{ types: string }> {
    const { tenant, roles } = this.projects.from(
      await this.database.transaction((session) => readProject(session, id)),
    );
    const view = await this.schemas.view(tenant, roles.service);
    const viewer = { ...view, access: FULL_ACCESS, mayWrite: true, ...presentation(tenant) };
    return { types: databaseType(viewer, tenant) };
  }
}

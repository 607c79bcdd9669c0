import { Injectable } from '@nestjs/common';
import { FULL_ACCESS } from '@rowgate/compiler';
import { ControlDatabase } from '../../../tenancy/control/control-database';
import { schemaOf } from '../../../tenancy/control/names';
import { ProjectFactory } from '../../../tenancy/projects/project-factory';
import { readProject } from '../../../tenancy/control/project-record';
import { visibleSchema } from '../visible-schema';
import { SchemaSource } from '../../../engine/schema/schema-source';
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
    const viewer = { ...view, access: FULL_ACCESS, mayWrite: true, vectorArrays: true };
    return { types: databaseType(visibleSchema(viewer, schemaOf(id)), tenant) };
  }
}

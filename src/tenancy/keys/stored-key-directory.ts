import { Injectable } from '@nestjs/common';
import { ControlDatabase } from '../control/control-database';
import { KeyDirectory, type ProjectKey } from '../project';
import { ProjectFactory } from '../projects/project-factory';
import { PROJECT_COLUMNS, type ProjectRecord } from '../projects/project-record';
import { hashKey, hasKeyShape } from './key-secret';

const FIND_KEY = `
  select json_build_object('id', k.id, 'role', k.role, 'permissions', k.permissions) as key, ${PROJECT_COLUMNS}
  from rowgate.keys k join rowgate.projects p on p.id = k.project_id
  where k.hash = $1`;

type KeyRow = ProjectRecord & { readonly key: Omit<ProjectKey, 'project'> };

@Injectable()
export class StoredKeyDirectory extends KeyDirectory {
  constructor(
    private readonly database: ControlDatabase,
    private readonly projects: ProjectFactory,
  ) {
    super();
  }

  async find(key: string): Promise<ProjectKey | null> {
    if (!hasKeyShape(key)) return null;
    const [row] = await this.database.lookUp<KeyRow>(FIND_KEY, [hashKey(key)]);
    return row ? { ...row.key, project: this.projects.from(row) } : null;
  }
}

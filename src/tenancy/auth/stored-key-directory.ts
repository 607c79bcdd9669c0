import { Injectable } from '@nestjs/common';
import type { AllowListMode } from '../../engine/caller/allow-list';
import { ShapeRecorder } from '../policy/shape-recorder';
import { ControlDatabase } from '../control/control-database';
import { KeyDirectory, type ProjectKey } from '../control/project';
import { ProjectFactory } from '../projects/project-factory';
import { PROJECT_COLUMNS, type ProjectRecord } from '../control/project-record';
import { hashKey, hasKeyShape } from '../keys/key-secret';

const FIND_KEY = `
  select json_build_object('id', k.id, 'role', k.role, 'permissions', k.permissions) as key, ${PROJECT_COLUMNS},
         k.allow_list as mode, array(select id from rowgate.key_shapes where key_id = k.id) as shapes
  from rowgate.keys k join rowgate.projects p on p.id = k.project_id
  where k.hash = $1`;

type KeyRow = ProjectRecord & {
  readonly key: Omit<ProjectKey, 'project' | 'allowList'>;
  readonly mode: AllowListMode;
  readonly shapes: readonly string[];
};

@Injectable()
export class StoredKeyDirectory extends KeyDirectory {
  constructor(
    private readonly database: ControlDatabase,
    private readonly projects: ProjectFactory,
    private readonly recorder: ShapeRecorder,
  ) {
    super();
  }

  async find(key: string): Promise<ProjectKey | null> {
    if (!hasKeyShape(key)) return null;
    const [row] = await this.database.lookUp<KeyRow>(FIND_KEY, [hashKey(key)]);
    if (!row) return null;
    const allowList = this.recorder.listFor(row.key.id, row.mode, row.shapes);
    return { ...row.key, allowList, project: this.projects.from(row) };
  }
}

import { Injectable } from '@nestjs/common';
import type { PermissionMap } from '@rowgate/compiler';
import { hasKeyShape } from '@platform/text';
import { AllowList, type AllowListMode, type KeyRole } from '@engine/caller';
import { ControlDatabase, PROJECT_COLUMNS, type ProjectRecord, readProject } from '@tenancy/control';
import { hashKey } from '@tenancy/keys';
import { ShapeRecorder } from '@tenancy/policy';
import { type Project, ProjectFactory } from '@tenancy/projects';

export interface ProjectKey {
  readonly id: string;
  readonly role: KeyRole;
  readonly permissions: PermissionMap | null;
  readonly allowList?: AllowList;
  readonly project: Project;
}

/** Looks keys up in the control schema, uncached. */
export abstract class KeyDirectory {
  /** Null for an unknown or revoked key. Throws `errors.databaseUnavailable` when it cannot tell. */
  abstract find(key: string): Promise<ProjectKey | null>;
  /** Throws unless there is such a project. */
  abstract findProject(id: string): Promise<Project>;
}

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

  async findProject(id: string): Promise<Project> {
    return this.projects.from(await this.database.transaction((session) => readProject(session, id)));
  }
}

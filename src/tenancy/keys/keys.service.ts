import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { AuditLog, ControlDatabase, readProject, type Session } from '@tenancy/control';
import { NameCheck, type Warned } from '@tenancy/name-check';
import type { KeyChanges, NewKey } from './key-input';
import { type CreatedKey, insertKey, KEY_COLUMNS, type KeyView, readKey } from './key-record';

@Injectable()
export class KeysService {
  constructor(
    private readonly database: ControlDatabase,
    private readonly audit: AuditLog,
    private readonly names: NameCheck,
  ) {}

  async create(projectId: string, input: NewKey): Promise<Warned<CreatedKey>> {
    const key = await this.change(projectId, (session) => insertKey(session, projectId, input));
    this.audit.record('key.create', projectId, { keyId: key.id, role: key.role });
    return { ...key, ...(await this.names.ofPermissions(projectId, input.permissions)) };
  }

  list(projectId: string): Promise<KeyView[]> {
    return this.database.transaction(async (session) => {
      await readProject(session, projectId);
      const sql = `select ${KEY_COLUMNS} from rowgate.keys where project_id = $1 order by created_at, id`;
      return (await session.query<KeyView>(sql, [projectId])).rows;
    });
  }

  get(projectId: string, keyId: string): Promise<KeyView> {
    return this.database.transaction(async (session) => {
      await readProject(session, projectId);
      return readKey(session, projectId, keyId);
    });
  }

  async update(projectId: string, keyId: string, { name, permissions }: KeyChanges): Promise<Warned<KeyView>> {
    const key = await this.change(projectId, async (session) => {
      const { role } = await readKey(session, projectId, keyId);
      if (permissions && role !== 'custom') throw errors.keyTakesNoPermissions(role);
      await session.query(
        'update rowgate.keys set name = coalesce($2, name), permissions = coalesce($3, permissions) where id = $1',
        [keyId, name, permissions && JSON.stringify(permissions)],
      );
      return readKey(session, projectId, keyId);
    });
    this.audit.record('key.update', projectId, { keyId });
    return { ...key, ...(await this.names.ofPermissions(projectId, permissions)) };
  }

  async delete(projectId: string, keyId: string): Promise<void> {
    await this.change(projectId, async (session) => {
      await readKey(session, projectId, keyId);
      await session.query('delete from rowgate.keys where id = $1', [keyId]);
    });
    this.audit.record('key.delete', projectId, { keyId });
  }

  private change<Result>(projectId: string, work: (session: Session) => Promise<Result>): Promise<Result> {
    return this.database.transaction(async (session, announce) => {
      await readProject(session, projectId, 'for key share');
      await announce({ kind: 'project', projectId });
      return work(session);
    });
  }
}

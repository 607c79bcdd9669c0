import type { PermissionMap } from '@rowgate/compiler';
import { errors } from '@rowgate/errors';
import { oneRow, type Session } from '../control/session';
import type { KeyRole } from '../control/project';
import type { NewKey } from './key-input';
import { hashKey, newKeySecret } from './key-secret';

/** A key as the admin API shows it. */
export interface KeyView {
  readonly id: string;
  readonly name: string | null;
  readonly role: KeyRole;
  readonly prefix: string;
  readonly permissions: PermissionMap | null;
  readonly createdAt: string;
}

export interface CreatedKey extends KeyView {
  readonly key: string;
}

export const KEY_COLUMNS = 'id, name, role, prefix, permissions, to_json(created_at) as "createdAt"';

export async function insertKey(session: Session, projectId: string, input: NewKey): Promise<CreatedKey> {
  if (input.permissions && input.role !== 'custom') throw errors.keyTakesNoPermissions(input.role);
  const { key, prefix } = newKeySecret(input.role);
  const view = await oneRow<KeyView>(
    session,
    `insert into rowgate.keys (project_id, hash, prefix, name, role, permissions)
     values ($1, $2, $3, $4, $5, $6) returning ${KEY_COLUMNS}`,
    [projectId, hashKey(key), prefix, input.name, input.role, input.permissions && JSON.stringify(input.permissions)],
  );
  return { ...view, key };
}

export async function readKey(session: Session, projectId: string, keyId: string): Promise<KeyView> {
  const sql = `select ${KEY_COLUMNS} from rowgate.keys where project_id = $1 and id::text = $2`;
  const key = /^[0-9a-f-]{36}$/.test(keyId) && (await session.query<KeyView>(sql, [projectId, keyId])).rows[0];
  if (!key) throw errors.keyNotFound(projectId, keyId);
  return key;
}

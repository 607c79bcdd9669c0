import { createHash, randomBytes } from 'node:crypto';
import type { PermissionMap } from '@rowgate/compiler';
import { errors } from '@rowgate/errors';
import type { KeyRole } from '@engine/caller';
import { oneRow, type Session } from '@tenancy/control';
import type { NewKey } from './key-input';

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

const RANDOM_BYTES = 24;

/** A key has no dot, which tells it from a JWT. Its prefix is safe to show, and tells it from the project's others. */
export function newKeySecret(role: KeyRole): { key: string; prefix: string } {
  const random = randomBytes(RANDOM_BYTES).toString('hex');
  return { key: `rg_${role}_${random}`, prefix: `rg_${role}_${random.slice(0, 6)}` };
}

/** Keys are too random to guess from their hash, so a fast one is enough. */
export function hashKey(key: string): Buffer {
  return createHash('sha256').update(key).digest();
}

import { createHash } from 'node:crypto';
import { type Access, accessFromPermissions, combineAccess, FULL_ACCESS } from '@rowgate/compiler';
import { policyAccess, subjectOf } from '@rowgate/policy';
import { claimsForSql } from '@engine/auth';
import type { Caller } from '@engine/caller';
import { GROUP_ROLES } from '@tenancy/control';
import type { ProjectKey } from './key-directory';

/** The key picks the project, and the key and the presence of a token pick the role. No claim has a say in either. */
export function projectCaller(key: ProjectKey, secret: string, userClaims?: string): Caller {
  const keyAlone = key.role === 'anon' ? 'anon' : 'service';
  const kind = userClaims === undefined ? keyAlone : 'authenticated';
  const payloadJson = userClaims ?? '{}';
  // A service key alone can run SQL, so a policy could keep nothing from it.
  const policy = key.role === 'service' && userClaims === undefined ? undefined : key.project.policy;
  return {
    tenant: key.project.tenant,
    role: key.project.roles[kind],
    grantee: GROUP_ROLES[kind],
    anonymous: kind === 'anon',
    ...claimsForSql(payloadJson, GROUP_ROLES[kind]),
    signedClaimsJson: userClaims,
    key: { id: key.id, role: key.role, secret },
    access: combineAccess(
      accessOf(key),
      policy ? policyAccess(policy, subjectOf(payloadJson, GROUP_ROLES[kind])) : FULL_ACCESS,
    ),
    allowList: key.allowList,
  };
}

function accessOf({ role, permissions }: ProjectKey): Access {
  if (role !== 'custom' && permissions === null) return FULL_ACCESS;
  const rules = permissions ?? {};
  // Named by its content, so that plans made under an edited map are not reused.
  return accessFromPermissions(createHash('sha256').update(JSON.stringify(rules)).digest('base64url'), rules);
}

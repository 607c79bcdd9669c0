import { createHash } from 'node:crypto';
import type { QualifiedName } from '@rowgate/catalog';
import { type Access, accessFromPermissions, combineAccess, FULL_ACCESS, type TableAction } from '@rowgate/compiler';
import { type ApiError, errors } from '@rowgate/errors';
import { policyAccess, subjectOf } from '@rowgate/policy';
import { claimsForSql } from '@engine/auth';
import { type Caller, guardedName, type Tenant } from '@engine/caller';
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
      policy
        ? inMainSchema(key.project.tenant, policyAccess(policy, subjectOf(payloadJson, GROUP_ROLES[kind])))
        : FULL_ACCESS,
    ),
    allowList: key.allowList,
  };
}

/** A policy names the tables and functions of the main schema alone, and must not open their namesakes in another. */
function inMainSchema(tenant: Tenant, policy: Access): Access {
  if (tenant.settings.schemas.length === 0) return policy;
  const refusal = (action: TableAction | 'execute', object: QualifiedName): ApiError | undefined => {
    const name = guardedName(tenant, object);
    return name === object.name ? undefined : errors.policyDenies(action, name, 'It covers the schema public alone.');
  };
  const fence: Access = {
    id: 'public',
    allows: (action, table) => !refusal(action, table),
    allowsCall: (routine) => !refusal('execute', routine),
    refusal,
    callRefusal: (routine) => refusal('execute', routine),
  };
  return combineAccess(fence, policy);
}

function accessOf({ role, permissions, project }: ProjectKey): Access {
  if (role !== 'custom' && permissions === null) return FULL_ACCESS;
  const rules = permissions ?? {};
  // Named by its content, so that plans made under an edited map are not reused.
  const id = createHash('sha256').update(JSON.stringify(rules)).digest('base64url');
  return accessFromPermissions(id, rules, (object) => guardedName(project.tenant, object));
}

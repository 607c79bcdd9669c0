import type { GrantStmt, Node, RoleSpec } from 'libpg-query';
import { escapeIdentifier as quote } from 'pg';
import { everyoneOf, GROUP_ROLES, type ProjectRecord, ROLE_PREFIX, rolesOf } from '@tenancy/control';
import type { Parsed, Scope } from '../scope';
import { literalOf, nodesOf, partsOf } from '../tree';
import { comparedWith } from './catalogs';
import { listedSchemas } from './schema-lists';

/** Dumps and Supabase's migrations name these. Where one does not exist, nothing is lost by leaving it out. */
export const PLATFORM_ROLES: readonly string[] = [
  'postgres',
  'authenticator',
  'dashboard_user',
  ...['admin', 'auth_admin', 'storage_admin', 'functions_admin', 'read_only_user'].map((job) => `supabase_${job}`),
];

const isAbsent = ({ names }: Scope, { rolename = '' }: RoleSpec): boolean =>
  PLATFORM_ROLES.includes(rolename) && !names.database.roles.has(rolename);

function ownRole(project: ProjectRecord, group: string | undefined): string | undefined {
  const { anon, authenticated, service } = rolesOf(project);
  if (group === GROUP_ROLES.anon) return anon;
  if (group === GROUP_ROLES.authenticated) return authenticated;
  return group === GROUP_ROLES.service ? service : undefined;
}

function granteesFor(scope: Scope, role: RoleSpec, written: string, grant: GrantStmt, onSchema: boolean): string[] {
  const { project, needs, database } = scope.names;
  if (role.roletype !== 'ROLESPEC_PUBLIC') {
    const own = onSchema ? ownRole(project, role.rolename) : undefined;
    return isAbsent(scope, role) ? [] : [own === undefined ? written : quote(own)];
  }
  const everyone = everyoneOf(project);
  if (grant.is_grant) needs.add('everyone');
  if (grant.is_grant) return [quote(everyone)];
  return needs.has('everyone') || database.roles.has(everyone) ? [written, quote(everyone)] : [written];
}

/** Gives false if nothing is left to grant. */
function mapGrant(scope: Scope, parsed: Parsed, grant: GrantStmt): boolean {
  const { sql } = parsed;
  const listed = listedSchemas(parsed).map(({ name = '' }) => scope.names.ownSchemas.has(name));
  const onSchema = grant.objtype === 'OBJECT_SCHEMA';
  // A schema that is named as it is stored is left to the isolation check.
  if (onSchema && grant.targtype !== 'ACL_TARGET_DEFAULTS' && !listed.includes(true)) return true;

  if (onSchema && grant.is_grant) {
    const privileges = [...nodesOf(grant, 'AccessPriv')].map(({ priv_name: name }) => name);
    if (privileges.length > 0 && privileges.every((name) => name === 'create')) return false;
    const start = sql.tokens.findIndex(({ word }) => word === 'grant');
    const end = sql.tokens.findIndex(({ word }) => word === 'on');
    const first = sql.tokens[start + 1];
    if (first) sql.replace(first, 'usage', sql.tokens[end - 1]);
  }
  const written = (grant.grantees ?? []).flatMap((node) => {
    const token = 'RoleSpec' in node && sql.at(node.RoleSpec.location);
    return token ? { role: node.RoleSpec, token } : [];
  });
  const grantees = written.flatMap(({ role, token }) => granteesFor(scope, role, token.text, grant, onSchema));
  if (written[0]) sql.replace(written[0].token, grantees.join(', '), written.at(-1)?.token);
  return grantees.length > 0;
}

function makeOwner({ names }: Scope, { sql }: Parsed, role: RoleSpec | undefined): void {
  const token = role && sql.at(role.location);
  if (token) sql.replace(token, quote(rolesOf(names.project).owner));
}

/** Whoever the migration says would own or create objects, the project's owner does. Gives false if nothing is left. */
export function mapRoles(scope: Scope, parsed: Parsed): boolean {
  const { node } = parsed;
  if ('GrantStmt' in node) return mapGrant(scope, parsed, node.GrantStmt);
  if ('AlterOwnerStmt' in node) return false;
  if ('AlterTableStmt' in node) {
    const commands = [...nodesOf(node, 'AlterTableCmd')];
    for (const { newowner } of commands) makeOwner(scope, parsed, newowner);
    return commands.some(({ subtype }) => subtype !== 'AT_ChangeOwner');
  }
  if ('AlterDefaultPrivilegesStmt' in node) {
    const { options = [], action = {} } = node.AlterDefaultPrivilegesStmt;
    const creators = [...nodesOf(options, 'RoleSpec')].filter(({ rolename }) => !rolename?.startsWith(ROLE_PREFIX));
    // What Supabase's own services create is not what the application does.
    if (creators.length > 0 && creators.every(({ rolename }) => rolename?.startsWith('supabase_'))) return false;
    for (const role of creators) makeOwner(scope, parsed, role);
    return mapGrant(scope, parsed, action);
  }
  if ('CreatePolicyStmt' in node || 'AlterPolicyStmt' in node) {
    for (const role of nodesOf(node, 'RoleSpec')) if (isAbsent(scope, role)) makeOwner(scope, parsed, role);
  }
  return true;
}

function isCurrentRole(node: Node): boolean {
  if ('SQLValueFunction' in node)
    return /^SVFOP_(CURRENT_USER|CURRENT_ROLE|USER)$/.test(node.SQLValueFunction.op ?? '');
  if (!('FuncCall' in node)) return false;
  const { funcname, args = [] } = node.FuncCall;
  return partsOf(funcname).at(-1) === 'current_setting' && literalOf(args[0])?.value === 'role';
}

/** The roles that a statement switches to. */
function* rolesTaken(node: Node): Generator<Node | undefined> {
  for (const { name, args = [] } of nodesOf(node, 'VariableSetStmt')) if (name === 'role') yield args[0];
  for (const { funcname, args = [] } of nodesOf(node, 'FuncCall')) {
    if (partsOf(funcname).at(-1) === 'set_config' && literalOf(args[0])?.value === 'role') yield args[1];
  }
}

/** A request runs as one of the project's own roles. It is never a shared group, which cannot use the schema either. */
export function mapRoleLiterals(scope: Scope, { sql, node }: Parsed): void {
  const { project } = scope.names;
  for (const named of [...comparedWith(node, isCurrentRole), ...rolesTaken(node)]) {
    const { value = '', location } = literalOf(named) ?? {};
    const token = sql.at(location);
    const own = value === 'postgres' ? rolesOf(project).owner : ownRole(project, value);
    if (!token || own === undefined) continue;
    if (project.preset === 'supabase') {
      sql.replaceString(token, own);
    } else if (value !== 'postgres') {
      scope.warn(sql.lineOf(token), `no request of a project runs as '${value}' itself. auth.role() tells its kind`);
    }
  }
}

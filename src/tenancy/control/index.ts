export { AuditLog } from './audit-log';
export type { Installation } from './bootstrap';
export { ControlDatabase } from './control-database';
export { revokeDefaultGrants, UnfitDatabaseError } from './control-schema';
export { ControlModule } from './control.module';
export { ANNOUNCES_ITSELF } from './ddl-trigger';
export { FeatureTables, type TableOwner } from './feature-tables';
export { type Announce, HostDatabase } from './host-database';
export {
  belongsTo,
  everyoneOf,
  EXTENSIONS_SCHEMA,
  furtherPrefixOf,
  GROUP_ROLES,
  newRoleSuffix,
  physicalSchema,
  PROJECT_ID,
  type ProjectRoles,
  ROLE_PREFIX,
  rolesOf,
  schemaOf,
} from './names';
export {
  effectiveSettings,
  lockProject,
  PRESET_NAMES,
  PROJECT_COLUMNS,
  type ProjectRecord,
  readProject,
  readProjectInAnyState,
  TIER_NAMES,
  TIERS,
} from './project-record';
export { actFor, createLogin, newPassword, withAcceptedPasswords } from './roles';
export { userIdOf } from './user-id';
export { hasSqlState, lock, oneRow, type Session } from './session';

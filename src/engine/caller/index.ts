export { ALLOW_LIST_MODES, AllowList, type AllowListMode, MAX_SHAPES } from './allow-list';
export { type Actor, type Caller, CallerResolver, isService, type KeyRole, type RequestHeaders } from './caller';
export { type Limits, limitsOf, type QueryContext, requestPath, requestQuery, type Signal } from './context';
export { guardedName, withLogicalSchemas } from './further-schemas';
export { resolveProfile, schemaHeaders, schemaOfProfile } from './profile';
export {
  type DatabaseSettings,
  dateStyleOf,
  type PoolRouter,
  POSTGREST_SETTINGS,
  showsVectorArrays,
  SUPABASE_SETTINGS,
  PROJECT_SETTINGS,
  type Settings,
  type Tenant,
  type TenantPools,
} from './tenant';

export type * from './model';
export type * from './privileges';
export { survey } from './introspect';
export { linkCatalog } from './link/link-catalog';
export { readPrivileges, type RolePrivileges } from './role-privileges';
export { SNAPSHOT_FORMAT, type Selection, type Snapshot } from './snapshot';
export { inCatalogTransaction, type RunSql } from './transaction';

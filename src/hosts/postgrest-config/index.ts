export { adminAddress, WILDCARD_HOSTS } from './addresses';
export type { Assignment } from './config-file';
export { exampleConfig } from './example';
export { loadSingleDatabaseConfig, logLevelOf } from './load-app-config';
export { needsRestart, OPTION_NAMES, type OptionName, type Options, parseFunctionName } from './options';
export { type PostgrestConfig, readPostgrestConfig } from './read-config';
export { compileRoleClaimKey } from './role-claim-key';

export { AppConfig, isSingleDatabase, type SingleDatabaseSource } from './app-config';
export { type DatabaseAddress, parseDatabaseUrl } from './database-url';
export { readEnvironment } from './env-file';
export { type Environment, loadConfig, parseVariables } from './load-config';
export { type RateLimit, rateLimit, type RateOverride, rateOverrides } from './rate-rules';
export { StartupError, unreadable } from './startup-error';
export { checkedBy, flag, integer, oneOf } from './value-types';
export { variableName, type Variables, variables } from './variables';

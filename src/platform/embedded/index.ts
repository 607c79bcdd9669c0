export { startEmbeddedPostgres } from './embedded-postgres';
export { clearLocalState, readLocalState, writeLocalState } from './local-state';
export { keepSecret, writePrivateFile } from './private-file';

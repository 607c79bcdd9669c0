export { listenAsConfigured } from './listen';
export { SINGLE_CONNECTIONS } from './single-connections';
export { SingleDatabaseModule } from './single-database.module';

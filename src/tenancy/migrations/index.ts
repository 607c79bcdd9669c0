export { SMALL_TABLE_MIB } from './concurrent-index';
export { type NewMigration, newMigration } from './migration-input';
export { MigrationsModule } from './migrations.module';
export { type MigrationOutcome, MigrationsService, type MigrationView } from './migrations.service';

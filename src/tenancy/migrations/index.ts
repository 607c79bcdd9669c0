export { type NewMigration, newMigration } from './migration-input';
export { MigrationsModule } from './migrations.module';
export { type MigrationOutcome, MigrationsService, type MigrationView, type Rehearsed } from './migrations.service';

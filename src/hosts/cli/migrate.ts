import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { errors } from '@rowgate/errors';
import { StartupError } from '@platform/config';
import { type AdminClient, orExplain, readTextFile, RefusedError } from '@tenancy/cli';
import type { MigrationOutcome, MigrationView, NewMigration } from '@tenancy/migrations';
import { checksumOf, isEmpty } from '@tenancy/migrations/migration-input';
import type { ProjectView } from '@tenancy/projects';

export interface MigrateTarget {
  readonly project?: string;
  readonly all?: boolean;
}

export interface MigrationFile extends NewMigration {
  readonly path: string;
}

/** Hidden files are editors' and macOS's leftovers, and a `.down.sql` would undo its neighbour. */
const MIGRATION_FILE = /^(?!\.)(?!.*\.down\.sql$).*\.sql$/i;

/** Every file is read before any is sent. Numbers in names sort as numbers, so 2 comes before 10. */
export function readMigrations(directory: string): MigrationFile[] {
  const files = orExplain(directory, () => readdirSync(directory)).filter((file) => MIGRATION_FILE.test(file));
  if (files.length === 0) throw new StartupError(`${directory} holds no .sql files`);
  const order = new Intl.Collator('en', { numeric: true });
  return files
    .sort()
    .map((file) => ({ name: file.slice(0, -'.sql'.length).normalize(), path: join(directory, file) }))
    .map((file) => ({ ...file, sql: readTextFile(file.path) }))
    .sort((one, other) => order.compare(one.name, other.name));
}

/** A project stops at its first failure, and the others go on. */
export async function migrate(
  client: AdminClient,
  migrations: readonly MigrationFile[],
  target: MigrateTarget,
): Promise<void> {
  const ids = await chooseProjects(client, target);
  const failed: string[] = [];
  for (const [index, id] of ids.entries()) {
    const prefix = `[${index + 1}/${ids.length}] ${id}:`;
    let step = '';
    try {
      const pending = await pendingMigrations(client, id, migrations);
      refuseEmpty(pending);
      for (const { name, sql } of pending) {
        step = ` ${name}`;
        const { applied } = await client.call<MigrationOutcome>('POST', [id, 'migrations'], { name, sql });
        console.log(`${prefix}${step} ${applied ? 'applied' : 'was applied meanwhile'}`);
      }
      if (pending.length === 0) console.log(`${prefix} up to date`);
    } catch (error) {
      if (!(error instanceof RefusedError)) throw error;
      console.error(`${prefix}${step} failed: ${error.message}`);
      failed.push(id);
    }
  }
  if (failed.length > 0)
    throw new StartupError(`not migrated: ${failed.join(', ')}; mend the cause and run this again`);
  console.log(`${ids.length} ${ids.length === 1 ? 'project is' : 'projects are'} up to date`);
}

/** The server would refuse it too, but only after applying the files before it. */
function refuseEmpty(pending: readonly MigrationFile[]): void {
  const empty = pending.find(isEmpty);
  if (!empty) return;
  const { code, text } = errors.migrationEmpty(empty.path);
  throw new RefusedError(`${text.message} (${code})\n  ${text.hint ?? ''}`);
}

/** An edited migration counts as pending, so that the server refuses it. */
async function pendingMigrations(
  client: AdminClient,
  id: string,
  migrations: readonly MigrationFile[],
): Promise<MigrationFile[]> {
  const applied = await client.call<MigrationView[]>('GET', [id, 'migrations']);
  const checksums = new Map(applied.map(({ name, checksum }) => [name, checksum]));
  return migrations.filter(({ name, sql }) => checksums.get(name) !== checksumOf(sql));
}

async function chooseProjects(client: AdminClient, { project, all }: MigrateTarget): Promise<string[]> {
  if (project !== undefined) return [project];
  const ids = (await client.call<ProjectView[]>('GET', [])).map(({ id }) => id);
  if (all || ids.length === 1) return ids;
  throw new StartupError(`the server has ${ids.length} projects; pass --project ID or --all`);
}

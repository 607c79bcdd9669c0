import { errors } from '@rowgate/errors';
import { z } from 'zod';
import { StartupError } from '@platform/config';
import { type AdminClient, RefusedError } from '@tenancy/cli';
import type { MigrationOutcome, MigrationView, NewMigration, Rehearsed } from '@tenancy/migrations';
import { checksumOf, isEmpty } from '@tenancy/migrations/migration-input';
import type { ProjectView } from '@tenancy/projects';
import type { MigrationFile } from './migration-files';

export interface MigrateOptions {
  readonly project?: string;
  readonly all?: boolean;
  readonly dryRun?: boolean;
  readonly skipUnsupported?: boolean;
}

const failurePlace = z.object({ line: z.number().nullish(), migration: z.string().optional() });

/** The migrations of one project, and what is printed about them. */
class ProjectRun {
  private current?: MigrationFile;

  constructor(
    private readonly client: AdminClient,
    private readonly id: string,
    private readonly prefix: string,
    private readonly options: MigrateOptions,
  ) {}

  /** False if the server refused something. */
  async run(migrations: readonly MigrationFile[]): Promise<boolean> {
    try {
      const pending = await pendingMigrations(this.client, this.id, migrations);
      refuseEmpty(pending);
      if (pending.length === 0) console.log(`${this.prefix} up to date`);
      else await (this.options.dryRun ? this.rehearse(pending) : this.apply(pending));
      return true;
    } catch (error) {
      if (!(error instanceof RefusedError)) throw error;
      const { line, migration } = failurePlace.safeParse(error.details).data ?? {};
      const file = migrations.find(({ name }) => name === migration) ?? this.current;
      const place = file ? `\n  at ${file.path}${line ? `:${line}` : ''}` : '';
      console.error(`${this.prefix}${file ? ` ${file.name}` : ''} failed: ${error.message}${place}`);
      return false;
    }
  }

  private async apply(pending: readonly MigrationFile[]): Promise<void> {
    for (const file of pending) {
      this.current = file;
      const outcome = await this.client.callQuietly<MigrationOutcome>(
        'POST',
        [this.id, 'migrations'],
        this.bodyOf(file),
      );
      this.tell(file, outcome.applied ? 'applied' : 'was applied meanwhile', outcome);
    }
  }

  private async rehearse(pending: readonly MigrationFile[]): Promise<void> {
    const body = { migrations: pending.map((file) => this.bodyOf(file)) };
    const path = [this.id, 'migrations', 'dry-run'];
    const { migrations } = await this.client.callQuietly<{ migrations: Rehearsed[] }>('POST', path, body);
    for (const file of pending) {
      const outcome = migrations.find(({ name }) => name === file.name);
      this.tell(file, outcome ? 'would apply' : 'was not tried', outcome);
    }
  }

  private bodyOf({ name, sql, repeatable }: MigrationFile): NewMigration {
    return { name, sql, repeatable, skipUnsupported: this.options.skipUnsupported };
  }

  private tell({ name, path }: MigrationFile, result: string, outcome?: Rehearsed): void {
    console.log(`${this.prefix} ${name} ${result}`);
    for (const { line, statement, reason } of outcome?.skipped ?? []) {
      console.log(`  Skipped ${path}:${line}, because ${reason}: ${statement}`);
    }
    for (const warning of outcome?.warnings ?? []) console.error(`  Warning: ${path}: ${warning}`);
  }
}

/** A project stops at its first failure, and the others go on. */
export async function migrate(
  client: AdminClient,
  migrations: readonly MigrationFile[],
  options: MigrateOptions,
): Promise<void> {
  const ids = await chooseProjects(client, options);
  const failed: string[] = [];
  for (const [index, id] of ids.entries()) {
    const run = new ProjectRun(client, id, `[${index + 1}/${ids.length}] ${id}:`, options);
    if (!(await run.run(migrations))) failed.push(id);
  }
  if (failed.length > 0)
    throw new StartupError(`not migrated: ${failed.join(', ')}; mend the cause and run this again`);
  if (options.dryRun) console.log('This was a dry run, and nothing was kept');
  else console.log(`${ids.length} ${ids.length === 1 ? 'project is' : 'projects are'} up to date`);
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

async function chooseProjects(client: AdminClient, { project, all }: MigrateOptions): Promise<string[]> {
  if (project !== undefined) return [project];
  const ids = (await client.call<ProjectView[]>('GET', [])).map(({ id }) => id);
  if (all || ids.length === 1) return ids;
  throw new StartupError(`the server has ${ids.length} projects; pass --project ID or --all`);
}

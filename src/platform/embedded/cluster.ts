import { type ChildProcess, spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, mkdtempSync, openSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { StartupError } from '@platform/config';
import { type Account, handOver } from './account';
import { keepSecret } from './private-file';

export const SUPERUSER = 'postgres';

const INITDB_OPTIONS = [
  `--username=${SUPERUSER}`,
  '--auth=scram-sha-256',
  // Without these, a machine with no LANG gets SQL_ASCII.
  '--encoding=UTF8',
  '--locale=C',
  '--locale-provider=builtin',
  '--builtin-locale=C.UTF-8',
];

/** Runs a program in place of the shell, and interrupts it when standard input closes, as it does when we die. */
const TETHER = 'exec 4<&0; ( (read -r _ <&4; kill -INT $$) >/dev/null 2>&1 & ); exec "$@" 4<&- </dev/null';

/** A PostgreSQL data directory and its superuser's password, in one directory, and the way to run programs on it. */
export class Cluster {
  constructor(
    readonly directory: string,
    private readonly binaries: string,
    private readonly account: Account | null,
    readonly logFile: string,
  ) {}

  get password(): string {
    return readFileSync(join(this.directory, 'password'), 'utf8').trim();
  }

  get pidFile(): string {
    return join(this.directory, 'data', 'postmaster.pid');
  }

  /** Builds the cluster aside and renames it, so that an interrupted first start leaves nothing half made. */
  async ensureCreated(durable: boolean): Promise<void> {
    if (!existsSync(this.directory)) {
      const parent = dirname(this.directory);
      const prefix = `${basename(this.directory)}.new-`;
      for (const name of readdirSync(parent).filter((entry) => entry.startsWith(prefix))) {
        rmSync(join(parent, name), { recursive: true, force: true, maxRetries: 5 });
      }
      const draft = new Cluster(mkdtempSync(join(parent, prefix)), this.binaries, this.account, this.logFile);
      await draft.initialise(durable);
      renameSync(draft.directory, this.directory);
    }
    if (this.account) handOver(this.directory, this.account);
  }

  /** The program has a process group of its own, so Ctrl-C reaches Rowgate alone, which stops it last. */
  run(program: 'initdb' | 'postgres', args: readonly string[]): ChildProcess {
    const command = join(this.binaries, program);
    const allArgs = ['-D', join(this.pathForPrograms, 'data'), ...args];
    const log = openSync(this.logFile, 'a', 0o600);
    const directory = this.usesDescriptor ? [openSync(this.directory, 'r')] : [];
    const options: SpawnOptions = {
      ...this.account,
      cwd: this.binaries,
      // PGPORT, PGOPTIONS and the like are meant for other servers.
      env: { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot, TZ: 'UTC' },
      stdio: ['pipe', log, log, ...directory],
    };
    try {
      if (process.platform === 'win32') return spawn(command, allArgs, options);
      return spawn('/bin/sh', ['-c', TETHER, 'sh', command, ...allArgs], { ...options, detached: true });
    } finally {
      for (const descriptor of [log, ...directory]) closeSync(descriptor);
    }
  }

  failure(what: string): StartupError {
    const lastWords = readFileSync(this.logFile, 'utf8').trim().split('\n').slice(-5).join('\n');
    return new StartupError(`The embedded PostgreSQL ${what}. From ${this.logFile}:\n${lastWords}`);
  }

  private async initialise(durable: boolean): Promise<void> {
    keepSecret(join(this.directory, 'password'));
    if (this.account) handOver(this.directory, this.account);
    const passwordOption = `--pwfile=${join(this.pathForPrograms, 'password')}`;
    const initdb = this.run('initdb', [...INITDB_OPTIONS, passwordOption, ...(durable ? [] : ['--no-sync'])]);
    await once(initdb, 'exit');
    if (initdb.exitCode !== 0) throw this.failure('could not be set up');
  }

  /** Another account cannot walk through a private parent such as /root, so it inherits the directory open. */
  private get usesDescriptor(): boolean {
    return this.account !== null && existsSync('/proc/self/fd');
  }

  private get pathForPrograms(): string {
    return this.usesDescriptor ? '/proc/self/fd/3' : this.directory;
  }
}

import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { z } from 'zod';
import { StartupError } from '@platform/config';
import { orExplain, readTextFile } from '@tenancy/cli';
import type { NewMigration } from '@tenancy/migrations';

export interface MigrationFile extends NewMigration {
  readonly path: string;
}

type Entry = Omit<MigrationFile, 'sql'>;

/** Hidden files are editors' and macOS's leftovers, and a `.down.sql` would undo its neighbour. */
const MIGRATION_FILE = /^(?!\.)(?!.*\.down\.sql$).*\.sql$/i;
/** Where a migration is a folder, as for Prisma, Drizzle 1 and Diesel. */
const FILES_IN_FOLDER = ['migration.sql', 'up.sql'];
/** Flyway's versions, with their undoings and baselines, and its repeatable migrations. */
const FLYWAY = /^(?:([VUB])(\d+(?:[._]\d+)*)|R)__/;

const journal = z.object({ entries: z.array(z.object({ tag: z.string() })) });

/** Numbers in names sort as numbers, so 2 comes before 10. */
const NAMES = new Intl.Collator('en', { numeric: true });
const byName = (one: Entry, other: Entry): number => NAMES.compare(one.name, other.name);

const isFolder = (path: string): boolean => orExplain(path, () => statSync(path)).isDirectory();
const fileEntry = (path: string): Entry => ({
  name: basename(path)
    .replace(/\.sql$/i, '')
    .normalize(),
  path,
});

function listing(folder: string): string[] {
  const names = orExplain(folder, () => readdirSync(folder)).filter((name) => !name.startsWith('.'));
  return names.sort().map((name) => join(folder, name));
}

const filesIn = (folder: string): Entry[] =>
  listing(folder)
    .filter((path) => MIGRATION_FILE.test(basename(path)))
    .map(fileEntry);

function compareVersions(one: Entry, other: Entry): number {
  const [a = [], b = []] = [one, other].map(({ name }) => FLYWAY.exec(name)?.[2]?.split(/[._]/).map(BigInt));
  for (let at = 0; at < Math.max(a.length, b.length); at++) {
    const difference = (a[at] ?? 0n) - (b[at] ?? 0n);
    if (difference !== 0n) return Number(difference);
  }
  return 0;
}

function inFlywayOrder(entries: readonly Entry[]): Entry[] {
  const ofKind = (kind: string): Entry[] => entries.filter(({ name }) => FLYWAY.test(name) && name.startsWith(kind));
  const versions = ofKind('V');
  // A baseline stands for all versions up to its own, so it counts only where those are gone.
  const baselines = ofKind('B').filter((baseline) => versions.every((one) => compareVersions(one, baseline) > 0));
  const ordered = [...baselines.sort(compareVersions).slice(-1), ...versions.sort(compareVersions)];
  for (const [at, entry] of ordered.entries()) {
    const earlier = ordered[at - 1];
    if (earlier?.name === entry.name) throw new StartupError(`${earlier.path} and ${entry.path} have the same name`);
  }
  const others = entries.filter(({ name }) => !FLYWAY.test(name));
  return [
    ...others.filter((entry) => ordered[0] && byName(entry, ordered[0]) < 0 && !entry.name.startsWith('after')),
    ...ordered,
    ...others.filter((entry) => !ordered[0] || byName(entry, ordered[0]) > 0 || entry.name.startsWith('after')),
    ...ofKind('R').map((entry) => ({ ...entry, repeatable: true })),
  ];
}

/** Drizzle runs what its journal lists, in that order. */
function inJournalOrder(entries: readonly Entry[], path: string): Entry[] {
  let tags: string[];
  try {
    tags = journal.parse(JSON.parse(readTextFile(path))).entries.map(({ tag }) => tag.normalize());
  } catch {
    throw new StartupError(`${path} is not a journal of Drizzle's`);
  }
  for (const entry of entries) {
    if (!tags.includes(entry.name)) console.error(`Warning: ${entry.path} is left out, since ${path} does not list it`);
  }
  return tags.map((tag) => {
    const entry = entries.find(({ name }) => name === tag);
    if (!entry) throw new StartupError(`${path} lists ${tag}.sql, which is missing`);
    return entry;
  });
}

function flywayFilesUnder(folder: string): Entry[] {
  const own = filesIn(folder).filter(({ name }) => FLYWAY.test(name));
  return [...own, ...listing(folder).filter(isFolder).flatMap(flywayFilesUnder)];
}

/** Folders are looked into only where there is no file beside them. */
function entriesIn(folder: string): Entry[] {
  const files = filesIn(folder).sort(byName);
  const journalPath = join(folder, 'meta', '_journal.json');
  if (files.length > 0 && existsSync(journalPath)) return inJournalOrder(files, journalPath);
  if (files.some(({ name }) => /^[VR]/.test(name) && FLYWAY.test(name))) return inFlywayOrder(files);
  if (files.length > 0) return files;

  const folders = listing(folder).flatMap((inner) => {
    const path = FILES_IN_FOLDER.map((file) => join(inner, file)).find(existsSync);
    return path === undefined ? [] : { name: basename(inner).normalize(), path };
  });
  return folders.length > 0 ? folders.sort(byName) : inFlywayOrder(flywayFilesUnder(folder).sort(byName));
}

/** Every file is read before any is sent. */
export function readMigrations(path: string): MigrationFile[] {
  const single = fileEntry(path);
  const entries = isFolder(path)
    ? entriesIn(path)
    : [{ ...single, repeatable: single.name.startsWith('R__') || undefined }];
  if (entries.length === 0) throw new StartupError(`${path} holds no .sql files`);
  return entries.map((entry) => ({ ...entry, sql: readTextFile(entry.path) }));
}

import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readMigrations } from '@hosts/cli/migration-files';
import { createTempDir } from '../../support/temp-dir';

const temp = createTempDir();
afterAll(() => temp.remove());

function folder(name: string, files: string[], contents: Record<string, string> = {}) {
  for (const file of [...files, ...Object.keys(contents)]) {
    const path = join(temp.path, name, file);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, contents[file] ?? 'select 1');
  }
  return join(temp.path, name);
}

const namesIn = (path: string) => readMigrations(path).map(({ name, repeatable }) => name + (repeatable ? '*' : ''));

it.each([
  ['Prisma', ['10_b/migration.sql', '9_a/migration.sql', 'migration_lock.toml', '.git/migration.sql'], ['9_a', '10_b']],
  ['golang-migrate', ['000002_b.up.sql', '000001_a.up.sql', '000001_a.down.sql'], ['000001_a.up', '000002_b.up']],
  ['files beside a folder', ['1_a.sql', 'old/migration.sql', 'old/V1__a.sql'], ['1_a']],
  [
    'Flyway',
    ['R__b.sql', 'R__a.sql', 'V1.10__c.sql', 'V1_2__b.sql', 'V1__a.sql', 'U1__a.sql', 'B1.2__all.sql', 'V2__d.sql'],
    ['V1__a', 'V1_2__b', 'V1.10__c', 'V2__d', 'R__a*', 'R__b*'],
  ],
  ['Flyway from a baseline', ['2024/V10__b.sql', '2023/B9__all.sql', 'views/R__v.sql'], ['B9__all', 'V10__b', 'R__v*']],
])('reads the layout of %s', (name, files, order) => {
  expect(namesIn(folder(name, files))).toEqual(order);
});

it("follows Drizzle's journal", () => {
  const journal = (...tags: string[]) => ({
    'meta/_journal.json': JSON.stringify({ entries: tags.map((tag) => ({ tag })) }),
  });
  expect(namesIn(folder('drizzle', ['1_a.sql', '1_b.sql'], journal('1_b', '1_a')))).toEqual(['1_b', '1_a']);
  expect(() => namesIn(folder('drizzle', [], journal('1_b', '1_a', '2_c')))).toThrow('2_c.sql, which is missing');
});

it('reads a single file', () => {
  expect(namesIn(join(folder('single', ['schema.sql', 'other.sql']), 'schema.sql'))).toEqual(['schema']);
});

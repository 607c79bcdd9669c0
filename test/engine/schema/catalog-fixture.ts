import { randomBytes } from 'node:crypto';
import { type Catalog, inCatalogTransaction, linkCatalog, type RunSql, type Snapshot, survey } from '@rowgate/catalog';
import { createDatabase, queryOnce, type TestDatabase } from '../../support';

export const SELECTION = { schemas: ['api'], extraSearchPath: ['extra'] };

/** A database with the exposed schema `api`, `extra` on the search path and `hidden`, read by a role with no rights. */
export function useCatalog(sql: string) {
  const role = `reader_${randomBytes(6).toString('hex')}`;
  let database: TestDatabase;
  let catalog: Catalog;

  async function read<Result>(work: (run: RunSql) => Promise<Result>) {
    const client = await database.pool.connect();
    const run: RunSql = async (text, values) => (await client.query<object>(text, values)).rows;
    try {
      await run(`set role ${role}`);
      return await inCatalogTransaction(run, () => work(run));
    } finally {
      client.release(true);
    }
  }

  const introspect = (selection = SELECTION) =>
    read(async (run) => {
      const found = await survey(run, selection);
      const stored = JSON.stringify(await found.readSnapshot());
      return { fingerprint: found.fingerprint, catalog: linkCatalog(JSON.parse(stored) as Snapshot) };
    });
  const change = (text: string) => queryOnce(database.url, `set search_path = api; ${text}`);

  beforeAll(async () => {
    database = await createDatabase();
    await change(`create role ${role}; create schema api; create schema extra; create schema hidden; ${sql}`);
    ({ catalog } = await introspect());
  });

  afterAll(async () => {
    await change(`drop owned by ${role}; drop role ${role}`);
    await database.drop();
  });

  return {
    role,
    read,
    introspect,
    change,
    catalog: () => catalog,
    schema: () => catalog.schemas.get('api')!,
    table: (name: string) => catalog.schemas.get('api')!.tables.get(name)!,
    overloads: (name: string) => catalog.schemas.get('api')!.routines.get(name)!,
  };
}

import { type PgvectorApp, startAppWithPgvector } from '../../support/pgvector';
import { adviceOf, indexesOf, WAYS } from './helpers';

let app: PgvectorApp;
beforeAll(async () => {
  app = await startAppWithPgvector();
}, 120_000);
afterAll(() => app.close());

test.each(WAYS)('HNSW is advised for each vector column that can have it, and builds %s', async (_way, apply) => {
  const project = await app.createProject({
    sql: `create extension if not exists vector;
          create table docs (widest vector(2000), half halfvec(4000), too_wide vector(2001), too_wide_half halfvec(4001),
                             open vector, indexed vector(3), plain real[]);
          create index on docs using hnsw (indexed vector_l2_ops)`,
  });
  expect(await indexesOf(project)).toEqual(['docs hnsw(half)', 'docs hnsw(widest)']);
  for (const { create_sql } of (await adviceOf(project)).indexes) await apply(app, project, create_sql);
  expect(await indexesOf(project)).toEqual([]);
});

import { ARROWS_SQL, describeVectorOperators } from '../../engine/operators/pgvector-cases';
import { type PgvectorApp, startAppWithPgvector, type TestProject } from '../../support';
import { found, librarySql, NEAREST, search } from './library';
import { POINTS_SQL, probe } from './points';

const SHORT_INDEX_SCAN = /"Index Name":"points_hnsw"[^}]*"Actual Rows":\d(\.\d+)?,/;

let app: PgvectorApp;
let project: TestProject;

beforeAll(async () => {
  app = await startAppWithPgvector();
  project = await app.createProject({
    settings: { plans: true },
    sql: `create extension vector;
      ${librarySql('vector(3)', '[]')}
      create index on docs using hnsw (embedding vector_cosine_ops);
      create view halves as select id, embedding::halfvec(3) from docs;
      create view tuning as select embedding, current_setting('hnsw.ef_search') as ef, current_setting('hnsw.iterative_scan') as scan from docs;
      create domain triple as vector(3);
      create table notes (id int primary key, full_size triple, half halfvec(2));
      create function doubled(v vector) returns vector language sql immutable return v + v;
      create function first_doc() returns setof docs language sql stable as 'select * from docs where id = 1';
      create domain "text/plain" as text;
      create function add_norm("text/plain", docs) returns "text/plain" language sql return concat($1, vector_norm($2.embedding));
      create aggregate norms(docs) (sfunc = add_norm, stype = "text/plain");
      ${ARROWS_SQL}
      ${POINTS_SQL}`,
  });
}, 180_000);
afterAll(() => app.close());

describeVectorOperators(() => project);

describe.each(['docs', 'halves'])('a search in %s', (table) => {
  it.each(NEAREST)('measures $metric as arrays do', async ({ metric, rows }) => {
    expect((await search(project.service, { table, metric })).body).toEqual(rows);
  });

  const [tiny, huge] = table === 'docs' ? [1e-18, 1e18] : [1e-7, 65_504];

  it.each([
    [1e-46, 'cosine', 'no cosine distance'],
    [1e-30, 'cosine', 'no cosine distance'],
    [tiny / 10, 'cosine', 'no cosine distance'],
    [huge * 100, 'cosine', 'out of range'],
    [1e30, 'l2', 'out of range'],
    [-3e38, 'inner_product', 'out of range'],
  ])('refuses a vector of %d, which has no %s distance', async (size, metric, words) => {
    const { body } = await search(project.service, { table, metric, vector: [size, 0, 0] }).expect(400);
    expect(body).toMatchObject({ message: expect.stringContaining(words), details: '$.vector' });
  });

  it.each([tiny, huge])('finds the direction of a vector of %d', async (size) => {
    expect(await found(project.service, { table, vector: [size, 0, 0] })).toEqual([1, 2, 3, 4]);
  });

  it('says how many dimensions it expects', async () => {
    const { status, body } = await search(project.service, { table, vector: [1, 2] });
    expect([status, body.message]).toEqual([400, 'Expected a vector of 3 numbers at $.vector, not 2']);
  });
});

describe('the HNSW index', () => {
  const near = (seed: number, more: object = {}) => ({ table: 'points', vector: probe(seed), ...more });
  const exactly = (seed: number, more: object = {}) => found(project.anon, near(seed, { ...more, table: 'unindexed' }));
  const explain = async (body: object) => {
    const accept = 'application/vnd.pgrst.plan+json; options=analyze';
    const response = await search(project.anon, body).set('Accept', accept).buffer();
    return JSON.stringify(JSON.parse(response.text));
  };
  const tuning = async (more: object = {}) =>
    (await search(project.service, { table: 'tuning', select: ['ef', 'scan'], ...more })).body[0] as unknown;
  const tableScans = async () => {
    await app.database.query('select pg_stat_force_next_flush()');
    const { rows } = await app.database.query(`select seq_scan::int from pg_stat_user_tables where relname = 'points'`);
    return (rows[0] as { seq_scan: number }).seq_scan;
  };

  it('serves a search under RLS', async () => {
    const plan = await explain(near(1));
    expect(plan).toContain('"Index Name":"points_hnsw"');
    expect(plan).toContain('% 10');
  });

  it("serves the prepared statement's generic plan", async () => {
    await found(project.anon, near(1));
    const { rows } = await app.database.query(
      `select statement from pg_prepared_statements where statement like '%"points"%<=>%' and statement not like '%+ 0%'`,
    );
    const [{ statement }] = rows as [{ statement: string }];
    const roles = await app.database.query(`select rolname from pg_roles where rolname like '%${project.id}%anon%'`);
    const [{ rolname }] = roles.rows as [{ rolname: string }];
    const plan = await app.database.query(`set local role "${rolname}"; explain (generic_plan) ${statement}`);
    expect(JSON.stringify(plan.rows)).toMatch(/Index Scan using points_hnsw.*Order By.*<=>\)? \$\d.*% 10/);
  });

  it('is tuned for one transaction', async () => {
    expect(await tuning()).toMatchObject({ ef: '40', scan: 'strict_order' });
    expect(await tuning({ efSearch: 5, limit: 60 })).toMatchObject({ ef: '60' });
    expect(await tuning({ efSearch: 500 })).toMatchObject({ ef: '500' });
    const { rows } = await app.database.query(
      `select current_setting('hnsw.ef_search') as ef, current_setting('hnsw.iterative_scan') as scan`,
    );
    expect(rows).toEqual([{ ef: '40', scan: 'off' }]);
  });

  it('gives more rows than efSearch, and meets a threshold, without scanning the table', async () => {
    const before = await tableScans();
    expect(await found(project.anon, near(2, { limit: 60, efSearch: 5 }))).toHaveLength(60);
    const { body } = await search(project.anon, near(2));
    const rows = body as { id: number; _distance: number }[];
    const threshold = rows[2]!._distance;
    expect(await found(project.anon, near(2, { threshold }))).toEqual(rows.slice(0, 3).map(({ id }) => id));
    expect(await found(project.anon, near(2, { threshold: 0 }))).toEqual([]);
    expect(await tableScans()).toBe(before);
  });

  it('fills the limit under a selective filter', async () => {
    expect(await found(project.anon, near(3, { where: { bucket: { $lt: 8 } } }))).toHaveLength(10);
  });

  it('scans exactly when the iterative scan gives up early', async () => {
    const filter = { where: { bucket: { $eq: 7 } } };
    await app.database.query('set hnsw.max_scan_tuples = 50; set enable_seqscan = off');
    try {
      expect(await explain(near(4, filter))).toMatch(SHORT_INDEX_SCAN);
      expect(await found(project.anon, near(4, filter))).toEqual(await exactly(4, filter));
      const within = { ...filter, threshold: 1 };
      expect(await found(project.anon, near(4, within))).toEqual(await exactly(4, within));
    } finally {
      await app.database.query('reset hnsw.max_scan_tuples; reset enable_seqscan');
    }
  });

  it('leaves iterative scans off where pgvector says that it is older than 0.8, and still fills the limit', async () => {
    const filter = { where: { bucket: { $lt: 20 } } };
    await app.database.query(`update pg_extension set extversion = '0.7.' || extversion where extname = 'vector'`);
    try {
      expect(await tuning()).toMatchObject({ scan: 'off' });
      expect(await explain(near(5, filter))).toMatch(SHORT_INDEX_SCAN);
      expect(await found(project.anon, near(5, filter))).toEqual(await exactly(5, filter));
    } finally {
      await app.database.query(`update pg_extension set extversion = substr(extversion, 5) where extname = 'vector'`);
    }
  });

  it('finds most of the rows that an exact scan does, and more with a larger efSearch', async () => {
    const recall = new Map([10, 40, 200].map((efSearch) => [efSearch, 0]));
    const before = await tableScans();
    for (let seed = 100; seed < 150; seed++) {
      const truth = await exactly(seed);
      for (const [efSearch, hits] of recall) {
        const ids = await found(project.anon, near(seed, { efSearch }));
        recall.set(efSearch, hits + ids.filter((id) => truth.includes(id)).length / 500);
      }
    }
    if (process.env.SHOW_RECALL) console.log(recall);
    expect(await tableScans()).toBe(before);
    expect(recall.get(40)).toBeGreaterThan(0.9);
    expect(recall.get(200)).toBeGreaterThan(0.98);
    expect(recall.get(10)).toBeLessThan(recall.get(200)!);
  }, 120_000);
});

describe('a vector column', () => {
  const get = async (path: string) => (await project.service.get(`/rest/v1/${path}`)).body as unknown;

  it('is written and read as an array of numbers', async () => {
    const row = { id: 1, full_size: [0.1, -2, 3e-7], half: [0.5, 2] };
    await project.service.post('/rest/v1/notes').send(row).expect(201, [row]);
    const changed = { ...row, half: null };
    await project.service.patch('/rest/v1/notes?id=eq.1').send({ half: null }).expect(200, [changed]);
    expect(await get('notes?id=eq.1')).toEqual([changed]);
  });

  it('is an array in embeds, spreads, aggregates, searches and functions', async () => {
    const embedding = [1, 0, 0];
    expect(await get('authors?id=eq.1&select=docs(embedding)&docs.id=eq.1')).toEqual([{ docs: [{ embedding }] }]);
    expect(await get('authors?id=eq.1&select=...docs(embedding)&docs.id=eq.1')).toEqual([{ embedding: [embedding] }]);
    expect(await get('docs?id=in.(1,3)&select=embedding.avg()')).toEqual([{ avg: [0.5, 1, 0] }]);
    expect(await get('rpc/first_doc?select=embedding')).toEqual([{ embedding }]);
    expect(await get('rpc/doubled?v=[1,2]')).toEqual([2, 4]);
    await project.service
      .post('/rest/v1/rpc/doubled')
      .send({ v: [1, 2] })
      .expect(200, [2, 4]);
    const { body } = await search(project.service, { select: ['embedding'], where: { embedding: { $eq: embedding } } });
    expect(body).toEqual([{ embedding, _distance: 0 }]);
  });

  it("reaches a table's media handler as a vector", async () => {
    await project.service.get('/rest/v1/docs?id=eq.2').accept('text/plain').expect(200, '5');
  });

  it('goes through CSV', async () => {
    const csv = 'id,full_size,half\r\n2,"[1,2,3]",\r\n';
    const response = await project.service.post('/rest/v1/notes').type('text/csv').accept('text/csv').send(csv);
    expect(response.text).toBe(csv);
  });

  it('is an array of numbers in OpenAPI', async () => {
    expect(await get('')).toHaveProperty('components.schemas.notes.properties.half', {
      type: ['array', 'null'],
      items: { type: 'number' },
    });
  });

  it.each([
    [{ full_size: [1, 2] }, 'expected 3 dimensions'],
    [{ half: [1, 2, 3] }, 'expected 2 dimensions'],
    [{ full_size: [1, 'two', 3] }, 'array of finite numbers'],
    [{ half: [1, null] }, 'array of finite numbers'],
    [{ half: { x: 1 } }, 'array of finite numbers'],
  ])('refuses %j', async (values, words) => {
    const response = await project.service.post('/rest/v1/notes').send({ id: 9, ...values });
    expect([response.status, response.text]).toEqual([400, expect.stringContaining(words)]);
  });
});

describe('under the supabase preset, a vector', () => {
  const embedding = '[1,0,0]';
  let strings: TestProject;
  const get = async (path: string) => (await strings.service.get(`/rest/v1/${path}`).expect(200)).body as unknown;
  const post = (path: string, body: object) =>
    strings.service.post(`/rest/v1/${path}`).set('Prefer', 'return=representation').send(body);

  beforeAll(async () => {
    strings = await app.createProject({
      preset: 'supabase',
      settings: { aggregates: true },
      sql: `create extension if not exists vector;
        ${librarySql('vector(3)', '[]')}
        create table notes (full_size vector(3) not null, half halfvec(2) not null);
        create function doubled(v vector) returns vector language sql immutable return v + v;
        create function first_doc() returns table (embedding vector) language sql stable
          as 'select embedding from docs where id = 1';`,
    });
  });

  it('is read as a string', async () => {
    expect(await get('docs?id=eq.1&select=embedding')).toEqual([{ embedding }]);
    expect(await get('authors?id=eq.1&select=docs(embedding)&docs.id=eq.1')).toEqual([{ docs: [{ embedding }] }]);
    expect(await get('docs?id=in.(1,3)&select=embedding.avg()')).toEqual([{ avg: '[0.5,1,0]' }]);
    expect(await get('rpc/first_doc')).toEqual([{ embedding }]);
    expect((await strings.service.get('/api/docs/1')).body).toMatchObject({ embedding });
    const { body } = await search(strings.service, { select: ['embedding'], limit: 1 });
    expect(body).toEqual([{ embedding, _distance: 0 }]);
  });

  it.each([[[1, 2]], ['[1,2]']])('is written as %j, and comes back as a string', async (half) => {
    await post('notes', { full_size: embedding, half }).expect(201, [{ full_size: embedding, half: '[1,2]' }]);
    await post('rpc/doubled', { v: half }).expect(200, '"[2,4]"');
  });

  it('is a string in every description', async () => {
    expect(await get('')).toHaveProperty('definitions.notes.properties.half', {
      type: 'string',
      format: 'extensions.halfvec',
    });
    const document = await get('?openapi=openapi3');
    expect(document).toHaveProperty('components.schemas.notes.properties.half', { type: 'string' });
    const example = { full_size: '[0.5,0.5,0.5]', half: '[0.5,0.5]' };
    expect(document).toHaveProperty('paths./notes.post.requestBody.content.application/json.example', example);
    expect((await strings.service.get('/rest/v1/_types')).text).toMatch(/half: string/);
    expect((await app.admin.get(`/admin/v1/projects/${strings.id}/types`)).text).toMatch(/half: string/);
  });

  it('is an array once the setting says so', async () => {
    const settings = { vectorFormat: 'array' };
    await app.admin.patch(`/admin/v1/projects/${strings.id}`).send({ settings }).expect(200);
    expect(await get('docs?id=eq.1&select=embedding')).toEqual([{ embedding: [1, 0, 0] }]);
  });
});

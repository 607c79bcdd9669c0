import { startApp, type TestApp, type TestProject } from '../../support';
import { adviceOf, indexesOf, read, WAYS } from './helpers';

const LONG = 'é'.repeat(31);

describe.each(WAYS)('index advice, applied %s', (_way, apply) => {
  let app: TestApp;
  beforeAll(async () => {
    app = await startApp();
  });
  afterAll(() => app.close());

  async function applyAll(project: TestProject) {
    for (const { create_sql } of (await adviceOf(project)).indexes) await apply(app, project, create_sql);
    expect(await indexesOf(project)).toEqual([]);
  }

  test('with odd, long and clashing names, and on partitioned tables', async () => {
    const project = await app.createProject({
      sql: `create table "a:*"" [b]" ("c:%3A?" int);
            create table "${LONG}" (one int, two int);
            create table a_b (c int); create table a (b_c int); create sequence idx_a_b_c;
            create table logs (day int, level int) partition by range (day);
            create table logs_1 partition of logs default;
            create materialized view totals as select 1 as n`,
    });
    const filters = [
      ['a:*" [b]', 'c:%3A?'],
      [LONG, 'one'],
      [LONG, 'two'],
      ['a_b', 'c'],
      ['a', 'b_c'],
      ['logs', 'level'],
      ['totals', 'n'],
    ] as const;
    for (const [table, column] of filters)
      await read(project, `${encodeURIComponent(table)}?${encodeURIComponent(`"${column}"`)}=eq.1`);
    expect(await indexesOf(project)).toEqual(filters.map(([table, column]) => `${table} btree(${column})`).sort());
    await applyAll(project);
  });

  test('for each type that has an operator class, and for no other', async () => {
    const project = await app.createProject({
      sql: `create type mood as enum ('up'); create domain code as varchar(9); create domain codes as code[];
            create table things (doc json, docs json[], area box, mood mood, code code, codes codes, span int4range,
                                 net inet, words tsvector)`,
    });
    await read(project, 'things?or=(doc.is.null,docs.is.null,area.is.null,mood.eq.up,code.eq.a)');
    await read(project, 'things?codes=cs.{a}&span=ov.[1,2]&net=ov.10.0.0.0/8&words=fts.a');
    expect(await indexesOf(project)).toEqual(
      ['btree(code)', 'btree(mood)', 'gin(codes)', 'gin(words)', 'gist(span)'].map((index) => `things ${index}`),
    );
    await applyAll(project);
  });

  test('for patterns, before pg_trgm is installed and after', async () => {
    const project = await app.createProject({ sql: 'create table people (name text, email varchar(50))' });
    for (const [column, start] of [
      ['name', /^CREATE EXTENSION/],
      ['email', /^CREATE INDEX CONCURRENTLY/],
    ] as const) {
      await read(project, `people?${column}=ilike.*ann*`);
      expect((await adviceOf(project)).indexes).toMatchObject([
        { columns: [column], create_sql: expect.stringMatching(start) },
      ]);
      await applyAll(project);
    }
  });

  test('for full-text searches of text, whose plan then uses the index', async () => {
    const project = await app.createProject({
      settings: { plans: true },
      sql: `create table posts ("Body" text, title varchar(80), meta jsonb);
            insert into posts select 'mot' || n from generate_series(1, 2000) n; analyze posts`,
    });
    await read(project, 'posts?Body=fts(French).mot7&title=wfts.a&meta=plfts(simple).a');
    const { indexes } = await adviceOf(project);
    expect(indexes.map(({ columns, reason }) => [columns[0], reason.includes('names the language')])).toEqual([
      ['Body', false],
      ['meta', false],
      ['title', true],
    ]);
    await applyAll(project);
    const plan = await project.service
      .get('/rest/v1/posts?Body=fts(French).mot7')
      .accept('application/vnd.pgrst.plan+json');
    expect(plan.text).toContain('idx_posts_Body_gin');
  });

  test('for duplicate and invalid indexes, but never one that a constraint needs', async () => {
    const project = await app.createProject({
      sql: `create table items (id int, sku text, size int, color text);
            create index before_key on items (id);
            alter table items add primary key (id), add unique (sku);
            alter table items add constraint sku_again unique (sku);
            create index size_1 on items (size); create index size_2 on items (size);
            create index size_partial on items (size) where size > 1;
            create unique index color_referenced on items (color);
            create table paints (color text references items (color));
            alter table items add unique (color);
            insert into items values (1, 'a', 1, 'a'), (2, 'b', 1, 'b');
            create table logs (day int) partition by range (day);
            create table logs_1 partition of logs default;
            create index on logs (day); create index own_day on logs_1 (day)`,
    });
    const build = app.database.query(`create unique index concurrently failed on ${project.schema}.items (size)`);
    await expect(build).rejects.toMatchObject({ code: '23505' });
    const { indexes } = await adviceOf(project);
    expect(indexes.map(({ drop_index }) => drop_index).sort()).toEqual(['before_key', 'failed', 'own_day', 'size_2']);
    await applyAll(project);
  });
});

import { text } from 'node:stream/consumers';
import { eventually, startApp, type TestApp, type TestProject } from '../../support';
import { countLines, NDJSON, open } from './download';

const SQL = `
  create table items (id int primary key, note text, data json, parent int references items);
  insert into items select n, case n % 4 when 0 then '=1,"é"' when 1 then E'a\\nb' when 2 then '' end, E'{"n":\\r\\n 1}', 1
    from generate_series(1, 1500) n;
  update items set note = repeat('é€😀', 3000) where id in (2, 499);
  alter table items enable row level security;
  create policy odd on items to authenticated using (id % 2 = 1);
  create policy everything on items to anon using (true);
  grant select on items to anon, authenticated;
  create view endless as select generate_series(1, 2000000000) as n, repeat('x', 1000) as filler;
  create function failing(at int) returns table (n int) stable language sql
    as 'select 1 / (at - n) from generate_series(1, at) n';
  create function numbers() returns setof numeric stable language sql as 'values (9007199254740993.10), (null)';
  create function patience() returns setof text stable language sql as $$ select current_setting('statement_timeout') $$;`;

let server: TestApp;
let project: TestProject;
let plain: TestProject;

beforeAll(async () => {
  server = await startApp({ env: { POOL_SIZE: '3', STREAM_STALL_MS: '2000' } });
  project = await server.createProject({ sql: SQL });
  plain = await server.createProject({ sql: SQL, preset: 'postgrest' });
});
afterAll(() => server.close());

const request = (path: string, headers: Record<string, string> = NDJSON, apikey = project.keys.service) =>
  open(`${server.url}/rest/v1/${path}`, { apikey, ...headers });
const parseLines = (body: string) =>
  body
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line) as unknown);
const openCursors = async () => {
  const open = `select from pg_stat_activity where datname = current_database() and query like 'fetch%' and state <> 'idle'`;
  return (await server.database.query(open)).rowCount;
};

describe('a stream', () => {
  it('has the rows of the JSON answer, one a line, past maxRows for a service key', async () => {
    const path = 'items?select=*,items(id)&order=id.desc&items.order=id&limit=1500';
    const response = await request(path);
    expect(response.headers).toMatchObject({ 'transfer-encoding': 'chunked' });
    expect(parseLines(await text(response))).toEqual((await plain.service.get(`/rest/v1/${path}`)).body);
  });

  it.each(['order=id&limit=1000', 'id=eq.0', 'select=note,parent&order=id&limit=9'])(
    'has the bytes of whole CSV for %s',
    async (query) => {
      for (const { keys } of [project, plain]) {
        const streamed = await request(`items?${query}`, { Accept: 'text/csv', Prefer: 'stream' }, keys.service);
        expect(streamed.headers['preference-applied']).toBe('stream');
        const body = await text(streamed);
        expect(body).toBe(await text(await request(`items?${query}`, { Accept: 'text/csv' }, keys.service)));
      }
    },
  );

  it("takes a function's values with their digits, under the tier's timeout", async () => {
    expect(await text(await request('rpc/numbers'))).toBe('9007199254740993.10\nnull\n');
    expect(await text(await request('rpc/patience'))).toBe('"5s"\n');
  });

  it('is cut by maxRows for other callers, who are told', async () => {
    const response = await request('items', NDJSON, project.keys.anon);
    expect([response.headers['rowgate-truncated'], await countLines(response)]).toEqual(['true', 1000]);
    const asUser = { ...NDJSON, Authorization: `Bearer ${project.token()}` };
    expect((await request('items?id=eq.1', asUser)).resume().headers['content-length']).toBeDefined();
  });

  it('obeys policies and grants', async () => {
    const asUser = { ...NDJSON, Authorization: `Bearer ${plain.token()}` };
    expect(await countLines(await request('items', asUser, plain.keys.anon))).toBe(750);
    await plain.anon.get('/rest/v1/endless').set(NDJSON).expect(401);
  });

  it('answers a JSON query', async () => {
    const query = project.service.post('/rest/v1/_query').set({ Accept: 'text/csv', Prefer: 'stream' });
    const { text: csv } = await query.send({ from: 'items', select: ['id'] }).expect('Transfer-Encoding', 'chunked');
    expect(csv.trimEnd().split('\n')).toHaveLength(1501);
  });

  it('answers a HEAD without reading on', async () => {
    await project.service
      .head('/rest/v1/endless')
      .set(NDJSON)
      .expect(200)
      .expect('Content-Type', /x-ndjson/);
  });

  it('fails as usual before its first byte, and breaks off after it', async () => {
    const early = await project.service.get('/rest/v1/rpc/failing?at=3').set(NDJSON).expect(400);
    expect(early.body.code).toBe('22012');
    const late = await request('rpc/failing?at=20000');
    expect(late.statusCode).toBe(200);
    await expect(countLines(late)).rejects.toThrow('aborted');
  });

  it('frees its connection when the client leaves', async () => {
    const response = await request('endless');
    await eventually(async () => (await openCursors()) === 1);
    response.destroy();
    await eventually(async () => (await openCursors()) === 0);
  });

  it('gives up on a client that stalls, and leaves room for other requests meanwhile', async () => {
    const stalled = await request('endless');
    const queued = request('items');
    await project.service.get('/rest/v1/items?id=eq.1').expect(200);
    expect(await countLines(await queued)).toBe(1500);
    expect(await openCursors()).toBe(0);
    await expect(countLines(stalled)).rejects.toThrow('aborted');
  });
});

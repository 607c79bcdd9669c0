import { startApp, type TestApp, type TestProject } from '../../support';

let app: TestApp;
beforeAll(async () => (app = await startApp()));
afterAll(() => app.close());

describe('dateOrder', () => {
  const sql = `
    create domain due as date;
    create type span as range (subtype = timestamp);
    create table event (
      id serial primary key, day date, at timestamptz, due due, days date[], stay daterange, stays daterange[],
      span span, "född" date, opens time, note text, meta jsonb);
    create table slot (day date primary key, event_id int references event);
    create function same(day date) returns date immutable return day;
    create function lone(date) returns date immutable return $1;
    create function earliest(variadic days date[]) returns date immutable return days[1];`;
  const projects: Record<string, TestProject> = {};
  beforeAll(async () => {
    for (const [name, options] of Object.entries({
      iso: {},
      dmy: { settings: { dateOrder: 'dmy' } },
      mdy: { settings: { dateOrder: 'mdy' } },
      postgrest: { preset: 'postgrest', settings: { aggregates: true } },
    })) {
      projects[name] = await app.createProject({ sql, ...options });
      await projects[name].migrate(`insert into event (day) values ('2025-04-03'), ('2025-03-04'), ('2025-04-25')`);
    }
  });

  type Way = (agent: TestProject['service'], date: string) => PromiseLike<{ status: number; text: string }>;
  const insert = (agent: TestProject['service'], table = 'event') =>
    agent.post(`/rest/v1/${table}`).set('Prefer', 'return=representation');
  const query = (agent: TestProject['service'], body: object) => agent.post('/rest/v1/_query').send(body);
  const ways: Record<string, Way> = {
    object: (a, day) => insert(a).send({ day }),
    rows: (a, day) => insert(a).send([{ due: '2020-01-01' }, { due: day }]),
    timestamp: (a, day) => insert(a).send({ at: `${day} 12:00 America/Juneau` }),
    array: (a, day) => insert(a).send({ days: ['2020-01-01', day] }),
    'array literal': (a, day) => insert(a).send({ days: `[0:1]={"Jan 1, 2020",${day}}` }),
    range: (a, day) => insert(a).send({ stay: `[${day},)` }),
    ranges: (a, day) => insert(a).send({ stays: `{"[\\"${day}\\",)"}` }),
    'own range': (a, day) => insert(a).send({ span: `["${day} 10:00",)` }),
    'escaped key': (a, day) => insert(a).type('json').send(`{"f\\u00f6dd" : "${day}"}`),
    form: (a, day) => insert(a).type('form').send({ day }),
    'CSV array': (a, day) => insert(a).type('text/csv').send(`days\n{${day}}`),
    filter: (a, day) => a.get(`/rest/v1/event?select=day&limit=1&day=eq.${day}`),
    list: (a, day) => a.get(`/rest/v1/event?select=day&limit=1&or=(day.in.(${day}))`),
    having: (a, day) => a.get(`/rest/v1/event?select=id,day.max()&id=lt.4&having=(max.eq.${day})`),
    put: (a, day) => a.put(`/rest/v1/slot?day=eq.${day}`).set('Prefer', 'return=representation').send({ day }),
    'URL argument': (a, day) => a.get(`/rest/v1/rpc/same?day=${day}`),
    variadic: (a, day) => a.get(`/rest/v1/rpc/earliest?days=${day}`),
    'body argument': (a, day) => a.post('/rest/v1/rpc/same').send({ day }),
    'unnamed argument': (a, day) => a.post('/rest/v1/rpc/lone').send({ '': day }),
    positional: (a, day) => query(a, { type: 'rpc', function: 'same', args: [day] }),
    'JSON query': (a, day) => query(a, { from: 'event', select: ['day'], where: { day: { $in: [day] } } }),
    transaction: (a, day) =>
      a.post('/rest/v1/_transaction').send({
        operations: [{ type: 'update', from: 'event', select: ['due'], values: [{ id: 1, due: day }] }],
      }),
    resource: (a, day) => a.post('/api/event').send({ day }),
    sql: (a, day) => a.post('/rest/v1/sql').send({ query: 'select $1::due[], $2::text is null', params: [[day], day] }),
  };

  test.each(Object.entries(ways))('holds for a date in: %s', async (_name, send) => {
    const read = async (project: string, date: string) => {
      const { text } = await send(projects[project]!.service, date);
      return /"code":"(\w+)"/.exec(text)?.[1] ?? /2025-\d\d-\d\d/.exec(text)?.[0];
    };
    expect({
      iso: [await read('iso', '03/04/2025'), await read('iso', '3.4.25'), await read('iso', '25/04/2025')],
      dmy: await read('dmy', '03/04/2025'),
      mdy: await read('mdy', '03/04/2025'),
    }).toEqual({ iso: ['RG208', 'RG208', '2025-04-25'], dmy: '2025-04-03', mdy: '2025-03-04' });
  });

  test('names the row and the column, and leaves text, JSON and times of day alone', async () => {
    const { service } = projects.iso!;
    const refusal = await insert(service)
      .send([{ day: null }, { day: 250403 }])
      .expect(400);
    expect(refusal.body.message).toContain('"day" in row 2');
    const rest = { note: '{"day": "03/04/2025\\', meta: { day: '25/04/2025', a: [{ day: 3 }] }, opens: '03:04:25' };
    const { body } = await insert(service)
      .send({ ...rest, day: '4/25/2025' })
      .expect(201);
    expect(body).toMatchObject([{ ...rest, day: '2025-04-25' }]);
    await service.get('/rest/v1/event?note=eq.03/04/2025').expect(200, []);
  });

  test("is a CSV file's order, unless that declares its own", async () => {
    const load = async (project: string, type = 'text/csv') =>
      (await insert(projects[project]!.service).type(type).send('day,days\n03/04/2025,{03/04/2025}')).body;
    expect(await load('dmy')).toMatchObject([{ day: '2025-04-03', days: ['2025-04-03'] }]);
    expect(await load('dmy', 'text/csv; dates=mdy')).toMatchObject([{ day: '2025-03-04', days: ['2025-03-04'] }]);
    expect(await load('iso', 'text/csv; dates=dmy')).toMatchObject([{ day: '2025-04-03', days: ['2025-04-03'] }]);
    expect((await load('iso')).message).toContain('could have the day or the month first');
  });

  test("is the server's under the postgrest preset, and when set to null", async () => {
    await projects.postgrest!.service.get('/rest/v1/rpc/same?day=03/04/2025').expect(200, '"2025-03-04"');
    const { id, service } = projects.dmy!;
    await app.admin
      .patch(`/admin/v1/projects/${id}`)
      .send({ settings: { dateOrder: null } })
      .expect(200);
    await service.get('/rest/v1/rpc/same?day=03/04/2025').expect(200, '"2025-03-04"');
    await insert(service).type('text/csv').send('day\n03/04/2025').expect(400);
  });
});

describe('a write', () => {
  let project: TestProject;
  beforeAll(async () => {
    project = await app.createProject({
      sql: `
        create table farm (id int primary key, name text, owner text);
        create table gate (id int primary key, farm_id int references farm);
        insert into farm values (1, 'Ash', 'ada'), (2, 'Ash', 'bob'), (3, 'Elm', 'ada');
        insert into gate values (1, 1), (2, 2), (3, 3), (4, 3);
        grant all on farm, gate to authenticated;
        create table verse (id int primary key, line text, locked text);
        insert into verse values (1, 'old');
        grant select, insert, update (line) on verse to authenticated;
        create table tag (id int generated by default as identity primary key, name text);
        create view names as select name from tag;
        create rule add as on insert to names do instead insert into verse (id, line) values (7, new.name);`,
    });
  });

  test('is narrowed by the embedded rows that its caller may read, and by no others', async () => {
    const { id, service, user } = project;
    const farm = { operations: ['read'], filter: { owner: { _eq: 'X-Hasura-User-Id' } } };
    const policy = { default_decision: 'allow', tables: { farm } };
    await app.admin.patch(`/admin/v1/projects/${id}`).send({ policy }).expect(200);
    const path = '/rest/v1/gate?id=gt.0&select=id,farm!inner()&farm.name=eq.Ash';
    await user({ sub: 'ada' })
      .delete(path)
      .expect(200, [{ id: 1 }]);
    await service.get('/rest/v1/gate?select=id&order=id').expect(200, [{ id: 2 }, { id: 3 }, { id: 4 }]);
    await app.admin.patch(`/admin/v1/projects/${id}`).send({ policy: null }).expect(200);
  });

  test("is narrowed by the whole of a JSON query's inner join", async () => {
    const { body } = await project.service.post('/rest/v1/_query').send({
      type: 'update',
      from: 'farm',
      values: { name: 'Oak' },
      where: { id: { $gt: 0 } },
      join: { gate: { type: 'inner' } },
      select: ['id', { gate: { select: ['id'], offset: 1 } }],
    });
    expect(JSON.stringify(body)).toContain('"id":3');
    await project.service.get('/rest/v1/farm?select=id&name=eq.Oak').expect(200, [{ id: 3 }]);
  });

  test('that merges needs no right to update its key', async () => {
    const user = project.user({ sub: 'ada' });
    const merge = (row: object) => user.post('/rest/v1/verse').set('Prefer', 'resolution=merge-duplicates').send(row);
    await merge({ id: 1, line: 'new' }).expect(200, [{ id: 1, line: 'new', locked: null }]);
    await merge({ id: 1 }).expect(200, [{ id: 1, line: 'new', locked: null }]);
    await user.put('/rest/v1/verse?id=eq.1').send({ id: 1, line: 'put' }).expect(200);
    await user
      .put('/rest/v1/verse?id=eq.1')
      .send({ id: 1 })
      .expect(200, [{ id: 1, line: 'put', locked: null }]);
    await merge({ id: 1, locked: 'x' }).expect(403);
  });

  test('returns nothing, unless asked, where a rule gives no rows', async () => {
    await project.service.post('/rest/v1/names').send({ name: 'ruled' }).expect(201, '');
    await project.service.get('/rest/v1/verse?select=line&id=eq.7').expect(200, [{ line: 'ruled' }]);
  });

  test('that meets a sequence behind its table is told a cure that works', async () => {
    const { service, migrate } = project;
    await service.post('/rest/v1/tag').type('text/csv').send('id,name\n1,a\n2,b\n3,c').expect(201);
    const { hint } = (await service.post('/rest/v1/tag').send({ name: 'd' }).expect(409)).body;
    const operations = [{ type: 'insert', from: 'tag', values: { name: 'd' } }];
    expect((await service.post('/rest/v1/_transaction').send({ operations }).expect(409)).body.hint).toBe(hint);
    await migrate(hint.slice(hint.indexOf('select setval')));
    await service
      .post('/rest/v1/tag')
      .send({ name: 'd' })
      .expect(201, [{ id: 4, name: 'd' }]);
  });
});

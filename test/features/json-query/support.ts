import { type Agent, eventually, startApp, type TestApp, type TestProject } from '../../support';

const post = (path: string) => (agent: Agent, body: object | string) => agent.post(path).type('json').send(body);
export const query = post('/rest/v1/_query');
export const transact = (agent: Agent, operations: object[], rest = {}) =>
  post('/rest/v1/_transaction')(agent, { operations, ...rest });

/** One project for a file's tests. */
export function useProject(sql: string) {
  const it = {} as { server: TestApp; project: TestProject };
  beforeAll(async () => {
    it.server = await startApp();
    it.project = await it.server.createProject({ sql });
  });
  afterAll(() => it.server.close());
  return {
    it,
    run: (body: object | string) => query(it.project.service, body),
    get: async (path: string) => (await it.project.service.get(`/rest/v1/${path}`).expect(200)).body,
    /** Sends a request while a rival is updating `stock`, and commits once the request waits for it. */
    behind: async <Answer>(assignments: string, request: PromiseLike<Answer>) => {
      const { database } = it.server;
      const rival = await database.pool.connect();
      try {
        await rival.query(`begin; update ${it.project.schema}.stock set ${assignments}`);
        const answer = Promise.resolve(request);
        const waiting = `select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;
        await eventually(async () => {
          expect((await database.query(waiting)).rowCount).toBe(1);
        });
        await rival.query('commit');
        return await answer;
      } finally {
        rival.release(true);
      }
    },
    keyWith: async (permissions: object) => {
      const path = `/admin/v1/projects/${it.project.id}/keys`;
      return it.project.withKey(
        (await it.server.admin.post(path).send({ role: 'custom', permissions }).expect(201)).body.key,
      );
    },
  };
}

export const ORDERS = `
  create table orders (id bigint generated always as identity (start 9007199254740993) primary key,
    owner text default auth.jwt() ->> 'sub', note text);
  create table items (id serial primary key, order_id bigint not null references orders, name text check (name <> 'bad'));
  create table options (id serial primary key, item_id int not null references items, name text);
  create table marks (option_id int references options);
  create table stock (id int primary key, owner text, name text default 'unnamed', amount int check (amount >= 0),
    price numeric, settings jsonb, doubled int generated always as (amount * 2) stored);
  alter table orders enable row level security;
  alter table items enable row level security;
  alter table stock enable row level security;
  create policy own on orders to authenticated using (owner = auth.jwt() ->> 'sub');
  create policy own on stock to authenticated using (owner = auth.jwt() ->> 'sub');
  create policy open on items to authenticated using (exists (select from orders where id = order_id and note <> 'closed'));
  grant all on orders, items, options, stock to authenticated;
  grant usage on sequence items_id_seq, options_id_seq to authenticated;
  grant select on stock to anon;`;

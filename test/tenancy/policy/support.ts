import { type Agent, startApp, type TestApp, type TestProject } from '../../support';

const SCHEMA = `
  create extension pg_trgm;
  create table teams (id int primary key, name text);
  create table members (team_id int references teams, user_id text, primary key (team_id, user_id));
  create table vaults (id int primary key);
  create table notes (
    id int primary key, owner text, author text, title text not null default 't', stars int default 0,
    team_id int references teams, vault_id int references vaults, spot real[], meta jsonb,
    secret text default 'classified' check (secret <> 'x' or stars < 100), quota int default 7, unique (title, secret));
  create table tags (id int primary key);
  create table note_tags (note_id int references notes on delete cascade, tag_id int references tags, owner text,
    primary key (note_id, tag_id));
  create table ledger (id int primary key);
  create view note_view as select * from notes;
  create function all_notes() returns setof notes stable language sql as 'select * from notes';
  create function peek() returns text stable language sql as 'select min(secret) from notes';
  create function shout(notes) returns text stable language sql as 'select upper($1.secret)';
  create function peers(notes) returns setof tags stable language sql as 'select * from tags';
  grant all on all tables in schema SCHEMA to anon, authenticated;
  grant execute on all functions in schema SCHEMA to anon, authenticated;`;

const ROWS = `
  truncate teams, vaults, tags cascade;
  insert into teams values (1, 'red'), (2, 'blue');
  insert into members values (1, 'ada'), (2, 'bob');
  insert into tags values (1), (2);
  insert into notes (id, owner, title, team_id, spot) values
    (1, 'ada', 'one', 1, '{1,0}'), (2, 'bob', 'two', 1, '{0,1,5}'), (3, 'ada', 'three', 2, '{1,1}');
  update notes set meta = '{"b": null}' where id = 3;
  insert into note_tags values (1, 1, 'ada'), (1, 2, 'bob'), (2, 2, 'ada');`;

const mine = { owner: { _eq: 'X-Hasura-User-Id' } };
const ALL = ['read', 'create', 'update', 'delete'];

export const POLICY = {
  tables: {
    notes: {
      operations: ALL,
      read_columns: { except: ['secret', 'quota', 'vault_id'] },
      filter: mine,
      set_on_create: { author: 'request.jwt.claims.sub' },
    },
    note_tags: { operations: ALL, filter: mine },
    teams: { operations: ALL },
    tags: { operations: ['read'] },
    vaults: { operations: ['read'] },
  },
  functions: { all_notes: {}, shout: {}, peers: {} },
};

/** One project for the file. Each test starts with the same rows and `POLICY`. */
export function useNotes() {
  const it = {} as { app: TestApp; project: TestProject; ada: Agent };
  const path = () => `/admin/v1/projects/${it.project.id}`;
  const save = (policy: object) => it.app.admin.put(`${path()}/policy`).send(policy);
  const sql = (text: string) =>
    it.app.database.pool.query(`begin; set local search_path = ${it.project.schema}; ${text}; commit`);

  beforeAll(async () => {
    it.app = await startApp();
    it.project = await it.app.createProject({ settings: { aggregates: true, plans: true } });
    await it.project.migrate(SCHEMA.replaceAll('SCHEMA', it.project.schema));
    it.ada = it.project.user({ sub: 'ada' });
  });
  beforeEach(async () => {
    await sql(ROWS);
    await save(POLICY).expect(200);
  });
  afterAll(() => it.app.close());

  const get = async (url: string, agent = it.ada) => {
    const { status, body } = await agent.get(`/rest/v1/${url}`);
    return status < 300 ? body : body.code;
  };
  return {
    it,
    path,
    save,
    /** The rows, or the error's code. */
    get,
    stored: (url: string) => get(url, it.project.service),
    withNotes: (rule: object) => save({ ...POLICY, tables: { ...POLICY.tables, notes: rule } }).expect(200),
  };
}

export const ids = (...list: number[]) => list.map((id) => ({ id }));

import type { Provider } from '@nestjs/common';
import { type HookContext, Resource, Rowgate, RowgateModule, type RowgateOptions } from '../../src';
import { optionsFor, startHost } from '../hosts/mount/host';
import { apiClient, createDatabase, type TestProject } from '../support';

/** In Bob's notes, and in the name of a column of `vault`. No request holds it, except to filter by it. */
export const SECRET = '424242';
export const SECRET_BODY = `x${SECRET}`;

const schemaWith = (secret: string) => `
  create table teams (id int primary key, name text, spot real[] default '{1,0}');
  create table texts (id int, body text, spot real[]);
  create table notes (
    id int primary key, owner text, team_id int not null references teams on delete set null,
    stars int not null default 0 check (stars >= 0), slot int, code text unique, label text, span int4range,
    level int generated always as (case when stars = 3 then body::int end) stored,
    unique (slot, label), exclude using gist (span with &&)) inherits (texts);
  create table old_notes () inherits (notes);
  create table older_notes () inherits (old_notes);
  create view archive as select id, body, spot from old_notes;
  create view modest_notes as select id, stars from notes where stars < 5 with check option;
  create table links (code text references notes (code));
  create table vault (id int primary key, pin_${secret} text);
  create function all_notes() returns setof notes stable language sql as 'select * from notes';
  create function all_teams() returns setof teams stable language sql as 'select * from teams';
  create function drop_teams(id int) returns void language sql as 'delete from teams where id = $1';
  create function on_rename() returns trigger language plpgsql
    as $$ begin perform body::int from notes where id = 2; return new; end $$;
  create trigger on_rename before update of name on teams for each row execute function on_rename();
  create function on_move() returns trigger language plpgsql security definer
    as $$ begin update notes set stars = -1 where id = 2; return new; end $$;
  create trigger on_move before update of spot on teams for each row execute function on_move();
  grant all on teams, notes, modest_notes, vault to authenticated;
  grant execute on function all_notes, all_teams, drop_teams to authenticated;

  insert into teams (id) values (1), (2);
  insert into notes (id, owner, team_id, body, spot) values (1, 'ada', 1, 'plain', '{1,0}');
  insert into notes (id, owner, team_id, body, spot, slot, label)
    select n, 'bob', 2, 'x${secret}', '{1,0}', n, 'x${secret}' from generate_series(2, 300) n;
  update notes set code = 'x${secret}', span = '[5,${secret})' where id = 2;
  insert into links values ('x${secret}');
  insert into older_notes (id, owner, team_id, body, spot) values (1000, 'bob', 2, 'x${secret}', '{1,0}');
  analyze notes;`;

@Resource('notes')
class ScopedNotes {
  scope({ request }: HookContext) {
    return request.headers['x-desk'] === 'all' ? undefined : { owner: { $eq: 'ada' } };
  }
}

@Resource('teams')
class Teams {}

export interface Caller {
  readonly host: { readonly url: string; readonly rowgate: Rowgate };
  readonly project: TestProject;
  /** The anon key beside a `user`, and otherwise the service key. */
  readonly key?: string;
  readonly user?: Record<string, unknown>;
  readonly headers?: Record<string, string>;
}

export type World = Awaited<ReturnType<typeof startWorld>>;

/** Three applications on one database: one with no hooks, one that scopes `notes`, and one that exposes only `teams`. */
export async function startWorld() {
  const database = await createDatabase();
  const start = async (providers: Provider[], options: Partial<RowgateOptions> = {}) => {
    const host = await startHost({
      imports: [RowgateModule.forRoot({ ...optionsFor(database), ...options })],
      providers,
    });
    return { ...host, rowgate: host.app.get(Rowgate) };
  };
  const hosts = {
    plain: await start([]),
    scoped: await start([ScopedNotes]),
    exposing: await start([Teams], { expose: 'resources' }),
  };
  const { admin, createProject } = apiClient(hosts.plain.url);
  return {
    ...hosts,
    admin,
    async project({ secret = SECRET, sql = '', policy = undefined as object | undefined, settings = {} } = {}) {
      const project = await createProject({
        tier: 'enterprise',
        policy,
        settings: { plans: true, maxRows: 50, cache: { notes: 60 }, ...settings },
      });
      await project.migrate(`${schemaWith(secret)} ${sql}`);
      return project;
    },
    async key({ id }: TestProject, permissions: object): Promise<{ id: string; key: string }> {
      return (await admin.post(`/admin/v1/projects/${id}/keys`).send({ role: 'custom', permissions }).expect(201)).body;
    },
    async close() {
      for (const { app } of Object.values(hosts)) await app.close();
      await database.drop();
    },
  };
}

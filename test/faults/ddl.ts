import { eventually } from '../support';
import { startLoad } from './load';
import { type Rig, SINGLE_LOGIN } from './rig';

const PARTS = `
  create table parts (id int, size int, spare text, mood mood, seen serial);
  insert into parts values (1, 1, 'a', 'good');`;

const SETUP = `
  drop table if exists parts; drop type if exists mood; drop function if exists twice;
  create type mood as enum ('good'); ${PARTS}
  create function twice(n int) returns int language sql stable as 'select 2 * n';
  create sequence if not exists calls;
  create or replace function forget() returns void language plpgsql as $$begin execute 'deallocate all'; end$$;
  create or replace function faulty() returns void language plpgsql
    as $$begin perform nextval('calls'); perform missing from parts; end$$;`;

const TWICE_OF_TEXT = `
  drop function twice; create function twice(n text) returns text language sql stable as 'select n || n'`;

type Call = [method: string, path: string, body?: object];

const CHANGES: [name: string, ddl: string, warm: Call, then: Call, answer: unknown][] = [
  [
    'a column dropped under select=*',
    'alter table parts drop spare',
    ['GET', 'parts?select=*'],
    ['GET', 'parts?select=*'],
    [{ id: 1, size: 1, mood: 'good', seen: 1 }],
  ],
  [
    'a filtered column made text',
    'alter table parts alter size type text',
    ['GET', 'parts?select=size&size=eq.1'],
    ['GET', 'parts?select=size&size=eq.1'],
    [{ size: '1' }],
  ],
  [
    'a parameter that outgrows its old type',
    'alter table parts alter size type bigint',
    ['GET', 'parts?select=id&size=lt.2'],
    ['GET', 'parts?select=id&size=lt.5000000000'],
    [{ id: 1 }],
  ],
  [
    'a written column made text',
    'alter table parts alter size type text',
    ['POST', 'parts?select=size', { size: 2 }],
    ['POST', 'parts?select=size', { size: 'large' }],
    [{ size: 'large' }],
  ],
  [
    'a table and its type made anew',
    `drop table parts; drop type mood; create type mood as enum ('good'); ${PARTS}`,
    ['GET', 'parts?select=id&mood=eq.good'],
    ['GET', 'parts?select=id&mood=eq.good'],
    [{ id: 1 }],
  ],
  ['a function made anew', TWICE_OF_TEXT, ['GET', 'rpc/twice?n=4'], ['GET', 'rpc/twice?n=4'], '44'],
];

const VARIANTS = [
  ['projects', 'with'],
  ['projects', 'without'],
  ['single', 'without'],
] as const;

export function ddlTests(rig: () => Rig) {
  describe.each(VARIANTS)('in %s mode, %s the event trigger', (mode, trigger) => {
    const send = (...[method, path, body]: Call) =>
      rig()[mode].send(method, path, body, { Prefer: 'return=representation' });
    const fourTimes = (call: Call) => Promise.all([1, 2, 3, 4].map(() => send(...call)));
    const count = async (sql: string) => Number(Object.values((await rig().database.query(sql)).rows[0])[0]);
    // The other process hears the same notifications, and reads the catalog in its own time.
    const login = mode === 'single' ? `'${SINGLE_LOGIN}'` : 'current_user';
    const catalogReads = () =>
      count(`select sum(calls) from pg_stat_statements where query ~ 'pg_pro[c]' and userid = ${login}::regrole`);

    /** As the schema's owner, whose default privileges then apply. */
    async function run(ddl: string) {
      const { schema } = rig()[mode];
      const owner = `(select relowner::regrole::text from pg_class where oid = '${schema}.notes'::regclass)`;
      await rig().database.query(
        `set local search_path = ${schema}; select set_config('role', ${owner}, true); ${ddl}`,
      );
    }

    let announcements = 0;
    async function runAnnounced(ddl: string) {
      const marker = `marker_${trigger}_${++announcements}`;
      await run(`${ddl} create view ${marker} as select 1; ${trigger === 'with' ? '' : 'notify pgrst'}`);
      await eventually(async () => (await send('GET', marker)).status === 200);
    }

    beforeAll(async () => {
      const state = trigger === 'with' ? 'enable' : 'disable';
      await rig().database.query(`alter event trigger rowgate_ddl ${state}; alter event trigger rowgate_drop ${state}`);
    });
    beforeEach(() => runAnnounced(SETUP));

    it.each(CHANGES)('hides %s', async (_, ddl, warm, then, body) => {
      for (const { status } of await fourTimes(warm)) expect(status).toBeLessThan(300);
      const load = await startLoad(rig(), rig()[mode], warm[0] === 'GET' ? warm[1] : 'parts');
      const rows = () => count(`select count(*) from ${rig()[mode].schema}.parts`);
      const before = await rows();
      await run(ddl);
      for (const answer of await fourTimes(then)) expect(answer.body).toEqual(body);
      expect(await rows()).toBe(before + (then[0] === 'POST' ? 4 : 0));
      await load.served();
      expect(await load.finish()).toEqual([]);
    });

    if (trigger === 'with') return;

    it('hides DEALLOCATE ALL', async () => {
      const load = await startLoad(rig(), rig()[mode]);
      for (let round = 0; round < 3; round++) {
        expect((await send('POST', 'rpc/forget', {})).status).toBe(204);
        await load.served();
      }
      expect(await load.finish()).toEqual([]);
    });

    it("hides a change that follows an announced one, though a caller's error has just paused the checks", async () => {
      expect((await send('GET', 'parts?spare=fts.two words')).body.code).toBe('42601');
      await runAnnounced('');
      await run(TWICE_OF_TEXT);
      expect((await send('GET', 'rpc/twice?n=4')).body).toBe('44');
    });

    it("neither repeats a caller's own errors nor reads the catalog for each", async () => {
      const calls = () => count(`select nextval('${rig()[mode].schema}.calls')`);
      const [callsBefore, readsBefore, start] = [await calls(), await catalogReads(), Date.now()];
      for (let call = 0; call < 20; call++) expect((await send('POST', 'rpc/faulty', {})).body.code).toBe('42703');
      expect(await calls()).toBe(callsBefore + 21);
      expect(await catalogReads()).toBe(readsBefore);

      for (let call = 0; call < 30; call++) expect((await send('GET', 'parts?size=eq.x')).body.code).toBe('22P02');
      const reads = (await catalogReads()) - readsBefore;
      expect(reads).toBeGreaterThan(0);
      expect(reads).toBeLessThanOrEqual(2 * Math.ceil((Date.now() - start) / 2000));
    });
  });
}

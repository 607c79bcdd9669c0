import { randomUUID } from 'node:crypto';
import { eventually } from '../support';
import { type Answer, type Ask, DESCRIPTIONS, http, ROUTES } from './routes';
import { type Caller, SECRET, SECRET_BODY, startWorld, type World } from './world';

let world: World;

beforeAll(async () => {
  world = await startWorld();
});
afterAll(() => world.close());

const ALL = ['read', 'create', 'update', 'delete'];
const ADA = { sub: 'ada' };
const BOSS = { sub: 'ada', role: 'boss' };
const OWN_ROWS = { filter: { owner: { eq: 'request.jwt.claims.sub' } } };
const ROW_SECURITY = `
  alter table notes enable row level security;
  create policy own on notes using (owner = auth.jwt() ->> 'sub' or auth.jwt() ->> 'org_id' = 'head office');`;

interface Sides {
  /** The one whom the guard keeps from the secret. */
  readonly guarded: Caller;
  /** The control, who gets the secret by the very same request. */
  readonly trusted: Caller;
  /** The guarded one, with the same key, while they still had the right. */
  readonly formerly?: Caller;
}

const serviceOf = (project: Caller['project']): Caller => ({ host: world.plain, project });

/** `narrowing` binds all but a boss. What the policy does not list is open, as far as the roles' grants go. */
async function underPolicy(narrowing: (table: string) => object, settings = {}): Promise<Sides> {
  const rules = (table: string) => [
    { operations: ALL, require_any_role: ['boss'] },
    { operations: ALL, ...narrowing(table) },
  ];
  const policy = {
    default_decision: 'allow',
    tables: { notes: rules('notes'), vault: rules('vault'), modest_notes: { operations: ALL } },
    functions: { all_notes: {}, all_teams: {}, drop_teams: {} },
  };
  const sql = 'grant select on texts, old_notes, older_notes, archive to authenticated';
  const trusted = serviceOf(await world.project({ policy, sql, settings }));
  return { trusted, guarded: { ...trusted, user: ADA }, formerly: { ...trusted, user: BOSS } };
}

const underFilter = (settings = {}) => underPolicy((table) => (table === 'notes' ? OWN_ROWS : {}), settings);

const GUARDS: Record<string, { sides: () => Promise<Sides>; leavesOpen?: RegExp }> = {
  'a permission map': {
    async sides() {
      const trusted = serviceOf(await world.project());
      const [writes, runs] = [['update', 'delete'], ['execute']];
      const map = { teams: ALL, notes: writes, modest_notes: writes, all_teams: runs, drop_teams: runs };
      return { trusted, guarded: { ...trusted, key: (await world.key(trusted.project, map)).key } };
    },
  },
  'a row filter': { sides: underFilter, leavesOpen: /descriptions/ },
  'a hidden column': {
    sides: () =>
      underPolicy((table) => ({
        read_columns: { except: table === 'notes' ? ['body', 'code', 'label', 'span'] : [`pin_${SECRET}`] },
        write_columns: table === 'notes' ? 'any' : 'deny_all',
      })),
  },
  'the project fence': {
    sides: async () => ({
      trusted: serviceOf(await world.project()),
      guarded: serviceOf(await world.project({ secret: '171717' })),
    }),
  },
  "a hook's scope": {
    async sides() {
      const trusted = serviceOf(await world.project());
      const guarded = { ...trusted, host: world.scoped };
      return { trusted, guarded, formerly: { ...guarded, headers: { 'X-Desk': 'all' } } };
    },
    leavesOpen: /descriptions|a view of/,
  },
  expose: {
    async sides() {
      const trusted = serviceOf(await world.project());
      return { trusted, guarded: { ...trusted, host: world.exposing } };
    },
  },
  'row security': {
    async sides() {
      const trusted = serviceOf(await world.project({ sql: ROW_SECURITY }));
      const formerly = { ...trusted, user: { ...ADA, org_id: 'head office' } };
      return { trusted, guarded: { ...trusted, user: { ...ADA, org_id: 'branch' } }, formerly };
    },
    // The setting `plans` is there to show what row security costs.
    leavesOpen: /descriptions|plans/,
  },
};

const quotes = ({ text }: Answer) => text.includes(SECRET);
const counts = ({ text, headers = {} }: Answer) =>
  Number(headers['x-total-count'] ?? headers['content-range']?.split('/')[1] ?? /"count":(\d+)/.exec(text)?.[1]) > 200;
const estimates = ({ text }: Answer) => /( Rows": ?|rows=)2\d\d\b/.test(text);

const BOBS = { from: 'notes', where: ['id', 2] } as const;
const TEAM = { from: 'teams', where: ['id', 2] } as const;
const BY_SECRET = { from: 'notes', where: ['body', SECRET_BODY] } as const;

/** Each way out, and how to tell that the secret has taken it. */
const WAYS: [name: string, ask: Ask, tells?: (answer: Answer) => boolean][] = [
  ['rows', BOBS],
  ['rows of a child table', { from: 'old_notes' }],
  ['rows of a grandchild', { from: 'older_notes' }],
  ['rows of a parent table', { from: 'texts' }],
  ['rows of a view of a child', { from: 'archive' }],
  ['rows of a write', { ...BOBS, set: { stars: 1 } }],
  ['embeds', { ...TEAM, embed: 'notes' }],
  ['exact counts', { ...BY_SECRET, count: 'exact' }, counts],
  ['planned counts', { ...BY_SECRET, count: 'planned' }, counts],
  ['estimated counts', { ...BY_SECRET, count: 'estimated' }, counts],
  ['plans', { ...BY_SECRET, plan: true }, estimates],
  ['errors of not null', { ...BOBS, set: { stars: null } }],
  ['errors of a check', { ...BOBS, set: { stars: -1 } }],
  ['errors of a unique key', { ...BOBS, set: { slot: 3 } }],
  ['errors of a foreign key', { ...BOBS, remove: true }],
  ['errors of an exclusion', { from: 'notes', where: ['id', 1], set: { span: '[1,9)' } }],
  ['errors of a check option', { ...BOBS, from: 'modest_notes', set: { stars: 9 } }],
  ['errors of a cascade', { ...TEAM, remove: true }],
  ["errors of a definer's trigger", { ...TEAM, set: { spot: [0, 1] } }],
  ["errors of a trigger's cast", { ...TEAM, set: { name: 'new' } }],
  ['errors of a generated column', { ...BOBS, set: { stars: 3 } }],
  ["errors of the caller's cast", { ...BOBS, cast: 'body' }],
];

const routesFor = (ask: Ask, caller: Caller) =>
  Object.entries(ROUTES).filter(([, { takes }]) => takes?.(ask, caller) ?? true);
const withHeaders = (caller: Caller, headers: Record<string, string>): Caller => ({
  ...caller,
  headers: { ...caller.headers, ...headers },
});

function expectKept(route: string, control: Answer, answer: Answer, tells = quotes) {
  const verdict = (one: Answer) => [route, one.text, tells(one) ? 'tells' : one.status >= 500 ? 'fails' : 'keeps'];
  expect(verdict(control)).toEqual([route, control.text, 'tells']);
  expect(verdict(answer)).toEqual([route, answer.text, 'keeps']);
  for (const { headers } of [control, answer]) if (headers) expect(headers['cache-control']).toMatch(/^private\b/);
}

describe.each(Object.entries(GUARDS))('%s', (_, { sides, leavesOpen }) => {
  let trusted: Caller, guarded: Caller, formerly: Caller | undefined;
  beforeAll(async () => {
    ({ trusted, guarded, formerly } = await sides());
  });
  const holdsFor = (way: string, check: () => Promise<void>) => {
    if (!leavesOpen?.test(way)) it(`holds for ${way}`, check);
  };

  for (const [way, ask, tells] of WAYS) {
    holdsFor(way, async () => {
      for (const [route, { send }] of routesFor(ask, guarded))
        expectKept(route, await send(trusted, ask), await send(guarded, ask), tells);
    });
  }

  holdsFor('replays', async () => {
    const ask = { ...BOBS, set: { stars: 2 } };
    const once = (caller: Caller, key: string) => withHeaders(caller, { 'Idempotency-Key': key });
    for (const [route, { send }] of routesFor(ask, once(guarded, ''))) {
      const key = randomUUID();
      await send(once(formerly ?? trusted, key), ask);
      const replay = await send(once(formerly ?? trusted, key), ask);
      const answer = await send(once(guarded, key), ask);
      expectKept(route, replay, answer);
      expect(replay.headers).toHaveProperty('idempotent-replayed');
      if (formerly) expect([route, answer.status]).toEqual([route, 422]);
    }
  });

  holdsFor('caches', async () => {
    await eventually(async () => (await ROUTES.table!.send(trusted, BOBS)).headers?.['x-cache'] === 'HIT');
    for (const [route, { send }] of routesFor(BOBS, withHeaders(guarded, {}))) {
      await send(trusted, BOBS);
      const stored = await send(trusted, BOBS);
      const answer = await send(withHeaders(guarded, { 'If-None-Match': stored.headers?.etag ?? '""' }), BOBS);
      expectKept(route, stored, answer, (one) => quotes(one) || one.status === 304);
    }
  });

  holdsFor('descriptions', async () => {
    for (const path of DESCRIPTIONS)
      expectKept(path, await http(trusted, 'get', path), await http(guarded, 'get', path));
  });
});

const send = (caller: Caller, ask: Ask, route = 'table') => ROUTES[route]!.send(caller, ask);
const errorOf = async (...request: Parameters<typeof send>) => JSON.parse((await send(...request)).text);

describe('an error', () => {
  it('is whole for a key that may read the table, and names the constraint to one that may write it', async () => {
    const service = serviceOf(await world.project());
    const keyWith = async (notes: string[]) => ({ ...service, key: (await world.key(service.project, { notes })).key });
    const [reader, writer] = [await keyWith(ALL), await keyWith(['update'])];
    const ask = { ...BOBS, set: { stars: -1 } };
    const whole = await errorOf(service, ask);
    expect(await errorOf(reader, ask)).toEqual(whole);
    expect(await errorOf(writer, ask)).toEqual({ ...whole, details: null });
    expect((await errorOf(reader, { ...BOBS, cast: 'body' })).message).toContain(SECRET);
  });

  it("quotes a guarded caller's own mistake", async () => {
    const { guarded } = await underFilter();
    for (const route of ['table', '/api', '_query', '_transaction']) {
      expect((await errorOf(guarded, { from: 'notes', where: ['id', 'one'] }, route)).message).toContain('"one"');
      const write = { from: 'notes', where: ['id', 1], set: { stars: 'a "few"' } } as const;
      expect((await errorOf(guarded, write, route)).message).toContain('"a "few""');
    }
  });

  it('quotes no unreadable row at the commit either', async () => {
    const sql = 'alter table links alter constraint links_code_fkey deferrable initially deferred';
    const trusted = serviceOf(await world.project({ sql }));
    const ask = { ...BOBS, remove: true } as const;
    const { key } = await world.key(trusted.project, { notes: ['delete'], links: ['read'] });
    for (const guarded of [
      { ...trusted, key },
      { ...trusted, key, headers: { 'Idempotency-Key': 'late' } },
    ]) {
      for (const [route, { send }] of routesFor(ask, guarded))
        expectKept(route, await send(trusted, ask), await send(guarded, ask));
    }
  });
});

describe('an estimate', () => {
  it("is left out of the cost guard's refusal under a filter", async () => {
    const { trusted, guarded } = await underFilter({ maxCost: 1 });
    for (const [route, { send }] of routesFor(BY_SECRET, guarded)) {
      const answer = await send(guarded, BY_SECRET);
      expectKept(route, await send(trusted, BY_SECRET), answer, ({ text }) => /cost of \d/.test(text));
      expect(answer.text).toContain('RG606');
    }
  });

  it('gives way to a count, for a view or a function over rows that are withheld', async () => {
    const sql = `
      create view mine as select body from notes where owner = 'ada' or stars > length(owner);
      create function my_bodies() returns table (body text) stable language sql as 'select body from mine'`;
    const trusted = serviceOf(await world.project({ sql }));
    const { key } = await world.key(trusted.project, { mine: ['read'], my_bodies: ['execute'] });
    for (const from of ['mine', 'rpc/my_bodies']) {
      const ask = { ...BY_SECRET, from, count: 'planned' } as const;
      expect((await send(trusted, ask)).headers?.['content-range']).toMatch(/^\*\/\d{2,}$/);
      expect((await send({ ...trusted, key }, ask)).headers?.['content-range']).toBe('*/0');
      expect((await errorOf({ ...trusted, key }, { ...ask, plan: true })).code).toBe('RG764');
    }
  });
});

describe('inheritance', () => {
  it('closes a table once it shares rows with a listed one, and leaves its siblings open', async () => {
    const { guarded } = await underFilter();
    const statusOf = async (from: string) => (await send(guarded, { from })).status;
    await guarded.project.migrate(`
      create table sibling () inherits (texts);
      create table stranger (id int);
      grant select on sibling, stranger to authenticated`);
    expect([await statusOf('sibling'), await statusOf('stranger')]).toEqual([200, 200]);
    await guarded.project.migrate('alter table older_notes inherit stranger');
    expect([await statusOf('sibling'), await statusOf('stranger')]).toEqual([200, 403]);
    expect((await http(guarded, 'get', '/rest/v1/schema')).text).not.toMatch(/old_notes|stranger/);
  });

  it('closes a view of a partition of a listed table', async () => {
    const sql = `
      create table events (id int) partition by range (id);
      create table first_events partition of events default;
      create view early as select * from first_events;
      grant select on early to authenticated`;
    const policy = { default_decision: 'allow', tables: { events: { operations: ['create'] } } };
    const service = serviceOf(await world.project({ sql, policy }));
    expect((await send(service, { from: 'early' })).status).toBe(200);
    expect((await errorOf({ ...service, user: ADA }, { from: 'early' })).code).toBe('RG765');
  });
});

import fc from 'fast-check';
import { ALLOWED_FUNCTIONS } from '@features/sql-endpoint/check/allowed-functions';
import { HARBOUR } from '../features/rest/harbour';
import { type Agent, startApp, type TestApp, type TestProject } from '../support';
import { expectNoFault, of, runs, soup, spoiled } from '../support/properties';
import { PROJECTS } from './helpers';

// The front ends that only projects have. No text here is a URL, so nothing is ever connected to.
let app: TestApp;
let project: TestProject;
let keyId: string;

beforeAll(async () => {
  app = await startApp();
  project = await app.createProject({ id: 'fuzzed', sql: HARBOUR, tier: 'enterprise' });
  keyId = (await app.admin.post(`${PROJECTS}/fuzzed/keys`).send({ role: 'custom', permissions: {} })).body.id;
});
afterAll(() => app.close());

async function check(agent: Agent, line: string, body?: string) {
  const [method, path] = line.split(' ') as [string, string];
  const response = await agent[method.toLowerCase() as 'post'](path).type('json').send(body);
  expectNoFault([line, body], response);
  return response;
}

/** Each `@` of a template, filled in. */
const filled = (templates: string[], part: fc.Arbitrary<string>) =>
  fc
    .tuple(of(...templates), fc.array(part, { minLength: 3, maxLength: 3 }))
    .map(([template, [...parts]]) => template.replace(/@/g, () => parts.pop() ?? ''));

describe('/sql', () => {
  const TYPES = `int text unknown record void cstring internal anyelement anyarray trigger "char" oid xml json jsonb[]
    position_t ships tsquery int4range pg_node_tree refcursor bytea interval numeric(2,1)`.split(/\s+/);
  const atom = fc.oneof(
    of('null', '0', '-1', '1.5', `''`, `'a'`, `'{}'`, `'(1,2)'`, 'true', 'now()', '$1', '$2', '$0', 'row()', '*'),
    of('array[1]', 'array[[1], [2]]', `'[1]'::jsonb`, 'default', 'id', 'ships', 'spec', 'generate_series(1, 2)'),
  );
  const functions = [...ALLOWED_FUNCTIONS].filter((name) => !name.startsWith('pg_sleep'));
  const expression = fc.oneof(
    atom,
    fc.tuple(atom, of(...TYPES)).map((parts) => parts.join('::')),
    fc.tuple(of(...functions), fc.array(atom, { maxLength: 3 })).map(([name, args]) => `"${name}"(${args.join()})`),
  );
  const query = fc.oneof(
    { weight: 1, arbitrary: soup.map((text) => `select ${text}`) },
    {
      weight: 9,
      arbitrary: filled(
        [
          'select @',
          'select @ from ships',
          'select (select @ from ships), @',
          'select * from @',
          'select @ union select @',
          'select from ships order by @ limit @',
          'values (@), (@); -- end',
          'explain (format yaml, verbose) select @ from ships',
          'update ships set spec = @ where false returning @',
          'with "\x01" as (delete from crews where false returning @) /* \f */ select @ from "\x01"',
          'insert into ports values (1, @) on conflict do nothing',
          'delete from ships where current of a',
        ],
        expression,
      ),
    },
  );
  const run = (body: string) => check(project.service, 'POST /rest/v1/sql', body);

  test('no statement is a server fault', () =>
    fc.assert(
      fc.asyncProperty(query, fc.tuple(fc.jsonValue({ maxDepth: 1 }), soup), async (text, values) => {
        const count = text.includes('$2') ? 2 : Number(text.includes('$1'));
        await run(JSON.stringify({ query: text, params: values.slice(0, count) }));
      }),
      runs(1, 200),
    ));

  test('no parameter is a server fault', () => {
    const bodies = TYPES.map((type) => ({ query: `select $1::${type}`, params: ['1'] }));
    return fc.assert(
      fc.asyncProperty(spoiled(bodies), async (body) => {
        await run(body);
      }),
      runs(2, 60),
    );
  });
});

describe('the admin API', () => {
  const policy = {
    default_decision: 'allow',
    tables: {
      ships: [
        {
          operations: ['read', 'update'],
          denied_operations: ['delete'],
          require_any_role: ['anon'],
          read_columns: { except: ['log'] },
          write_columns: { only: ['name'] },
          filter: { or: [{ tons: { in: [1] } }, { ports: { name: { _eq: 'Dover' } } }], motto: { wfts: 'a' } },
          set: { built: 'now()' },
        },
        { operations: ['read'], require_scopes: ['a'], filter: { name: { eq: 'request.jwt.claims.sub' } } },
      ],
    },
    functions: { label: { require_any_role: ['anon'] } },
  };
  const settings = { maxRows: 5, cache: { ships: 1 }, maxCost: 1e6, maxPlannedRows: 99, limit: { default: 1, max: 2 } };
  const jwt = { secret: 'a secret that is long enough to sign with', audience: 'a', claims: { org: 1 } };
  const migration = (sql: string) => ({ name: 'a', sql });
  const BODIES: [string, object[], number][] = [
    [`POST ${PROJECTS}`, [{ id: 'twin', name: 'a', preset: 'postgrest', settings, policy, jwt }], 20],
    [
      `PATCH ${PROJECTS}/changed`,
      [
        { name: 'a', tier: 'pro', settings: { ...settings, rateLimit: null, txEnd: 'commit' } },
        { jwt, policy: null },
        { jwt: { publicKey: '{"kty": "RSA", "n": "AQ", "e": "AQAB"}' } },
        { jwt: { jwksUrl: 'nowhere' } },
        { databaseUrl: 'nowhere', directUrl: null, replicaUrls: [] },
      ],
      50,
    ],
    [`PUT ${PROJECTS}/changed/policy`, [policy], 40],
    [`POST ${PROJECTS}/fuzzed/keys`, [{ role: 'custom', name: 'a', permissions: { ships: ['read'] } }], 20],
    [`PATCH ${PROJECTS}/fuzzed/keys/KEY`, [{ name: 'a', permissions: { ships: ['read'] } }], 20],
    [`PUT ${PROJECTS}/fuzzed/keys/KEY/allow-list`, [{ mode: 'record' }], 10],
    [`POST ${PROJECTS}/fuzzed/tokens`, [{ claims: { sub: 'a', exp: 1, app: { roles: ['a'] } }, expiresIn: 60 }], 20],
    [`POST ${PROJECTS}/fuzzed/migrations`, [migration('select 1')], 20],
  ];
  let changed: TestProject;

  beforeAll(async () => {
    changed = await app.createProject({ id: 'changed', sql: `${HARBOUR} grant select on ships, ports to anon` });
  });

  test.each(BODIES)('no body of %s is a server fault, or makes one of a later read', (line, bodies, count) =>
    fc.assert(
      fc.asyncProperty(spoiled(bodies), async (body) => {
        const response = await check(app.admin, line.replace('KEY', keyId), body);
        if (line.includes('changed') && response.ok) await check(changed.anon, 'GET /rest/v1/ships');
        const { token, keys, id } = response.body;
        if (token)
          await check(project.withKey(project.keys.anon).auth(token, { type: 'bearer' }), 'GET /rest/v1/ships');
        if (keys) await app.admin.delete(`${PROJECTS}/${id}?confirm=${id}`).expect(204);
      }),
      runs(3, count),
    ),
  );

  test('no path is a server fault', () => {
    const lines = [
      ...['', '/keys', '/policy', '/migrations', '/types', '/advice'].map((rest) => `GET ${PROJECTS}/@${rest}`),
      ...['keys/@', 'keys/@/allow-list', 'migrations/@'].map((rest) => `GET ${PROJECTS}/fuzzed/${rest}`),
      ...['@?confirm=@', 'fuzzed?confirm[@]=a', 'fuzzed/keys/@', '@/policy'].map(
        (rest) => `DELETE ${PROJECTS}/${rest}`,
      ),
    ];
    const segment = fc.oneof(soup.map(encodeURIComponent), of('%', '%ff', '%ed%a0%80'));
    return fc.assert(
      fc.asyncProperty(filled(lines, segment), async (line) => {
        await check(app.admin, line);
      }),
      runs(4, 60),
    );
  });

  test('no migration is a server fault', () => {
    const statement = fc.oneof(
      soup,
      of('-- migrate:up', '-- +goose Down', 'begin;', 'commit;', 'savepoint a;', 'rollback to a;', 'select 1;', '\x01'),
      of('select $1;', 'copy ports from stdin;', 'copy ports to stdout;', 'vacuum;', 'create extension nothing;'),
      of('create index concurrently on nothing (a);', 'create index concurrently on a.b.c (a);', 'reset all;'),
      of('set transaction read only;', `set client_encoding = 'latin1';`, 'discard all;', 'fetch all from a;'),
    );
    let count = 0;
    return fc.assert(
      fc.asyncProperty(fc.array(statement, { maxLength: 3 }), async (lines) => {
        const body = JSON.stringify({ name: `fuzz_${count++}`, sql: lines.join('\n') });
        await check(app.admin, `POST ${PROJECTS}/fuzzed/migrations`, body);
      }),
      runs(5, 40),
    );
  });
});

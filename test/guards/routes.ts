import supertest from 'supertest';
import { ApiError } from '@rowgate/errors';
import type { Caller } from './world';

/** A request, in no route's own spelling. */
export interface Ask {
  readonly from: string;
  readonly where?: readonly [column: string, value: string | number];
  readonly embed?: string;
  /** A column to read as an integer. */
  readonly cast?: string;
  readonly count?: 'exact' | 'planned' | 'estimated';
  readonly plan?: true;
  readonly set?: object;
  readonly remove?: true;
}

export interface Answer {
  readonly status: number;
  readonly text: string;
  /** Absent when it did not come over HTTP. */
  readonly headers?: Record<string, string | undefined>;
}

type Send = (caller: Caller, ask: Ask) => Promise<Answer>;

export async function http(
  caller: Caller,
  method: 'get' | 'post' | 'patch' | 'delete',
  path: string,
  body?: object,
  more = {},
) {
  const { host, project, user, key = project.keys[user ? 'anon' : 'service'] } = caller;
  const headers = { apikey: key, ...(user && { Authorization: `Bearer ${project.token(user)}` }), ...caller.headers };
  const request = supertest(host.url)[method](path);
  const response = await request
    .set({ ...headers, ...more })
    .buffer()
    .send(body);
  return { status: response.status, text: response.text, headers: response.headers };
}

const methodOf = ({ set, remove }: Ask) => (set ? 'patch' : remove ? 'delete' : 'get');
const headersOf = ({ count, plan }: Ask) => ({
  ...(count && { Prefer: `count=${count}` }),
  ...(plan && { Accept: 'application/vnd.pgrst.plan+json; options=analyze' }),
});

const byUrl =
  (prefix = '', headers = {}): Send =>
  (caller, ask) => {
    const { from, where, embed, cast } = ask;
    const select = embed ? `select=${embed}(*)` : cast && `select=${cast}::int`;
    const query = [select, where?.join('=eq.')].filter(Boolean).join('&');
    return http(caller, methodOf(ask), `/rest/v1/${prefix}${from}?${query}`, ask.set, {
      ...headersOf(ask),
      ...headers,
    });
  };

const byResource: Send = (caller, ask) => {
  const { from, where, embed, count, plan } = ask;
  const path = plan ? `${from}/_explain` : where?.[0] === 'id' ? `${from}/${where[1]}` : from;
  const query = [embed && `expand=${embed}`, count && 'totalCount=true', where?.[0] === 'body' && where.join('=')];
  return http(caller, methodOf(ask), `/api/${path}?${query.filter(Boolean).join('&')}`, ask.set);
};

const selection = ({ where, embed, cast }: Ask) => ({
  ...(where && { where: { [where[0]]: { $eq: where[1] } } }),
  ...(embed && { select: [{ [embed]: { select: ['*'] } }] }),
  ...(cast && { select: [{ n: { column: cast, cast: 'int' } }] }),
});

const document = (ask: Ask) => ({
  type: ask.set ? 'update' : ask.remove ? 'delete' : 'query',
  from: ask.from,
  ...selection(ask),
  ...(ask.set && { values: ask.set }),
  ...(ask.count && { $meta: { count: ask.count } }),
  ...(ask.plan && { $meta: { explain: { analyze: true } } }),
});

const posting =
  (path: string, body: (ask: Ask) => object, headers = (_: Ask) => ({})): Send =>
  (caller, ask) =>
    http(caller, 'post', `/rest/v1/${path}`, body(ask), headers(ask));

const search = (ask: Ask) => ({ table: ask.from, column: 'spot', vector: [1, 0], limit: 50, ...selection(ask) });

const byService: Send = ({ host, project, user }, ask) =>
  host.rowgate.query({ project: project.id, user, service: !user }, document(ask)).then(
    (result) => ({ status: 200, text: JSON.stringify(result) }),
    (error: unknown) => {
      if (!(error instanceof ApiError)) throw error;
      return { status: error.status, text: JSON.stringify(error.body) };
    },
  );

const reads = ({ set, remove }: Ask) => !set && !remove;
const givesRows = (ask: Ask) => reads(ask) && !ask.count && !ask.plan;

export interface Route {
  readonly send: Send;
  /** Whether it has a way to ask this. The default is that it has. */
  readonly takes?: (ask: Ask, caller: Caller) => boolean;
}

/** A new route joins every test of the matrix by a line here. */
export const ROUTES: Record<string, Route> = {
  table: { send: byUrl() },
  'NDJSON stream': { send: byUrl('', { Accept: 'application/x-ndjson' }), takes: givesRows },
  'CSV stream': { send: byUrl('', { Accept: 'text/csv', Prefer: 'stream' }), takes: givesRows },
  'reading rpc': { send: byUrl('rpc/all_'), takes: (ask) => reads(ask) && /^(notes|teams)$/.test(ask.from) },
  'writing rpc': {
    send: posting('rpc/drop_teams', () => ({ id: 2 })),
    takes: (ask) => ask.from === 'teams' && !!ask.remove,
  },
  '/api': { send: byResource, takes: ({ cast, from }) => !cast && from !== 'modest_notes' },
  _query: { send: posting('_query', document) },
  _transaction: { send: posting('_transaction', (ask) => ({ operations: [document(ask)] })) },
  'vector search': { send: posting('vector/search', search, headersOf), takes: (ask) => reads(ask) && !ask.count },
  'the Rowgate service': { send: byService, takes: (_, { key, headers }) => !key && !headers },
};

export const DESCRIPTIONS = [
  '/rest/v1/',
  '/rest/v1/?openapi=swagger2',
  '/rest/v1/schema',
  '/rest/v1/_types',
  '/api/_schema',
  '/api/_openapi',
];

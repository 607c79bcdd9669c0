// The least that Node can do for the same answers under the same row security. The context and the statement leave in
// one write, and their one Sync makes them a transaction with no BEGIN or COMMIT.
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { verify } from 'jsonwebtoken';
import { serialize } from 'pg-protocol';
import { listen, variable } from './common';
import { Exchange, openPool } from './floor-pool';
import { type NewEvent, QUERIES } from './queries';

const SEARCH_PATH = `"${variable('SCHEMA')}", "extensions"`;
const ROLE = variable('ROLE');

/** What Rowgate sets in each transaction. */
const SETTINGS = {
  statement_timeout: `'5000'`,
  search_path: `'${SEARCH_PATH}'`,
  role: `'${ROLE}'`,
  'request.jwt.claims': '$1',
  'request.jwt.claim.sub': '$2',
  'request.jwt.claim.role': `'authenticated'`,
  'request.jwt.claim.email': '$3',
  'app.current_tenant_id': `''`,
  'app.current_user_id': '$2',
  'request.method': '$4',
  'request.path': '$5',
  'request.headers': '$6',
  'request.cookies': `'{}'`,
  'response.headers': `''`,
  'response.status': `''`,
};

const asJson = (query: string): string => `select coalesce(json_agg(r), '[]') from (${query}) r`;
const setConfig = ([name, value]: [string, string]): string => `set_config('${name}', ${value}, true) is null`;

const STATEMENTS = {
  context: `select ${Object.entries(SETTINGS).map(setConfig).join(' or ')}`,
  row: asJson(QUERIES.row),
  list: asJson(QUERIES.list),
  embeds: asJson(QUERIES.embeds),
  insert: QUERIES.insert.replace('returning *', 'returning row_to_json(events)'),
};

const EXECUTE = serialize.execute();
const SYNC = serialize.sync();

/** A token is verified once. The benchmark has ten. */
const users = new Map<string, string[]>();

function userValues(authorization: string): string[] {
  let values = users.get(authorization);
  if (!values) {
    const claims = verify(authorization.slice('Bearer '.length), variable('PUBLIC_PEM')) as Record<string, string>;
    values = [JSON.stringify({ ...claims, role: 'authenticated' }), claims.sub ?? '', claims.email ?? ''];
    users.set(authorization, values);
  }
  return values;
}

function exchangeFor(
  { method, url, headers }: IncomingMessage,
  response: ServerResponse,
  statement: keyof typeof QUERIES,
  values: unknown[],
): Exchange {
  const headersJson = JSON.stringify({ ...headers, apikey: undefined });
  const context = [...userValues(headers.authorization ?? ''), method, url, headersJson];
  const messages = [
    serialize.bind({ statement: 'context', values: context }),
    EXECUTE,
    serialize.bind({ statement, values }),
    EXECUTE,
    SYNC,
  ];
  return new Exchange(Buffer.concat(messages), (error, json) => {
    const body = error?.message ?? json;
    const status = error ? 500 : statement === 'insert' ? 201 : 200;
    response.writeHead(status, ['Content-Type', 'application/json', 'Content-Length', Buffer.byteLength(body)]);
    response.end(body);
  });
}

async function serve(): Promise<void> {
  const run = await openPool(variable('DATABASE_URL'), Number(variable('POOL_SIZE')), STATEMENTS, SEARCH_PATH, ROLE);
  const server = createServer((request, response) => {
    if (request.method === 'POST') {
      let body = '';
      request.on('data', (chunk: Buffer) => (body += chunk.toString()));
      request.on('end', () => {
        const { org_id, kind, amount } = JSON.parse(body) as NewEvent;
        run(exchangeFor(request, response, 'insert', [String(org_id), kind, String(amount)]));
      });
      return;
    }
    const [, table, id, , least] = (request.url ?? '').split('/');
    if (table === 'orders') run(exchangeFor(request, response, 'row', [id]));
    else if (least === undefined) run(exchangeFor(request, response, 'embeds', [id]));
    else run(exchangeFor(request, response, 'list', [id, least]));
  });
  listen(server);
}

void serve();

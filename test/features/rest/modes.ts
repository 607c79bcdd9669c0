import { createFixture } from '../../hosts/single-database/fixtures';
import { startApp } from '../../support';

export interface Sent {
  /** Text and bytes go as they are, anything else as JSON. */
  send?: unknown;
  headers?: Record<string, string>;
  prefer?: string;
  accept?: string;
  type?: string;
}

interface Extras extends Sent {
  /** 200 unless given. */
  status?: number;
  /** Headers of the answer; null for one that must be absent. */
  answers?: Record<string, unknown>;
}

class Refusal {
  constructor(
    readonly status: number,
    readonly body: object,
  ) {}
}

/** A request such as `PATCH /ships?id=eq.1` (GET if it names no method), and the body that it must get. */
export type Case = [request: string, body: unknown, extras?: Extras];

export const refused = (status: number, code: string, rest: object = {}) => new Refusal(status, { code, ...rest });
export const ids = (...list: number[]) => list.map((id) => expect.objectContaining({ id }));
export const containing = (text: string) => expect.stringContaining(text);

async function startProject(sql: string) {
  const app = await startApp();
  const settings = { aggregates: true, plans: true, serverTiming: true, txEnd: 'rollback-allow-override' };
  const project = await app.createProject({ sql, preset: 'postgrest', tier: 'enterprise', settings });
  return { url: `${app.url}/rest/v1`, headers: { apikey: project.keys.service }, close: app.close };
}

export async function startSingleDatabase(sql: string, env: Record<string, string> = {}) {
  const fixture = await createFixture();
  await fixture.database.query(`
    alter default privileges grant all on tables to public; alter default privileges grant all on sequences to public;
    set search_path = api; ${sql}; reset search_path`);
  const { http } = await fixture.start({
    PGRST_DB_AGGREGATES_ENABLED: 'true',
    PGRST_DB_PLAN_ENABLED: 'true',
    PGRST_SERVER_TIMING_ENABLED: 'true',
    PGRST_DB_TX_END: 'rollback-allow-override',
    ...env,
  });
  return { url: new URL(http.get('/').url).origin, headers: {}, close: fixture.close };
}

type Server = Awaited<ReturnType<typeof startSingleDatabase>>;

async function call(server: Server, request: string, { send, headers, prefer, accept, type }: Sent = {}) {
  const [, method = 'GET', path] = /^(?:([A-Z]+) )?(.*)$/s.exec(request)!;
  const named = Object.entries({ prefer, accept, 'content-type': type ?? 'application/json' });
  // These are at the same address in both modes.
  const base = /^\/(api|rest\/v1)\//.test(path!) ? new URL(server.url).origin : server.url;
  const response = await fetch(base + path!, {
    method,
    headers: { ...server.headers, ...Object.fromEntries(named.filter(([, value]) => value !== undefined)), ...headers },
    body: typeof send === 'string' || send instanceof Uint8Array ? send : JSON.stringify(send),
  });
  const text = await response.text();
  const isJson = text !== '' && /^[^;]*(?<!nd)json/.test(response.headers.get('content-type') ?? '');
  return { status: response.status, headers: response.headers, body: isJson ? JSON.parse(text) : text };
}

export type Client = (request: string, sent?: Sent) => ReturnType<typeof call>;

/** Starts a server for the enclosing block, and checks the cases against it. */
export function serve(start: () => Promise<Server>, cases: Case[]): Client {
  let server: Server;
  beforeAll(async () => (server = await start()));
  afterAll(() => server.close());

  for (const [request, expected, { status = 200, answers = {}, ...sent } = {}] of cases) {
    const detail = Object.keys(sent).length > 0 ? JSON.stringify(sent) : '';
    test(`${request.slice(0, 120)} ${detail.slice(0, 120)}`, async () => {
      const { headers, ...answer } = await call(server, request, sent);
      if (expected instanceof Refusal) expect(answer).toMatchObject({ status: expected.status, body: expected.body });
      else expect(answer).toEqual({ status, body: expected });
      expect(Object.fromEntries(Object.keys(answers).map((name) => [name, headers.get(name)]))).toEqual(answers);
    });
  }
  return (request, sent) => call(server, request, sent);
}

/** Checks the cases in a project and in single-database mode. Writes are rolled back, unless `Prefer: tx=commit`. */
export function inBothModes(sql: string, cases: Case[], more?: (client: Client) => void) {
  describe.each([
    ['in a project', startProject],
    ['in single-database mode', startSingleDatabase],
  ])('%s', (_mode, start) => {
    const client = serve(() => start(sql), cases);
    more?.(client);
  });
}

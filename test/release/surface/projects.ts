import { startApp, type TestApp, type TestProject } from '../../support';
import { bearer, METRICS_TOKEN, metricsPage, servedRoutes } from './routes';

const DEEPEST_PROBE = 10;
const SET_BY_THE_TEST = ['databaseUrl', 'adminToken', 'logLevel', 'metricsToken'];

const TIER_PROBES = `
  create table nodes (id int primary key, parent_id int references nodes);
  create function timeout() returns text stable language sql as $$ select current_setting('statement_timeout') $$;`;

export const metricsOf = (page: string) => [
  ...[...page.matchAll(/^# TYPE (\w+ \w+)$/gm)].map(([, nameAndType]) => nameAndType!),
  ...[...page.matchAll(/^(\w+)\{(.*)\} /gm)].flatMap(([, name, labels]) =>
    [...labels!.matchAll(/(\w+)="/g)].map(([, label]) => `${name}{${label}}`),
  ),
];

/** Flat, so that a new field inside a setting is an addition. */
function leavesOf(name: string, value: unknown): string[] {
  if (typeof value !== 'object' || value === null) return [`${name} = ${JSON.stringify(value)}`];
  return Object.entries(value).flatMap(([field, inner]) => leavesOf(`${name}.${field}`, inner));
}

async function embedDepthOf({ service }: TestProject) {
  for (let depth = 1; depth <= DEEPEST_PROBE; depth++) {
    const select = `${'parent_id('.repeat(depth)}id${')'.repeat(depth)}`;
    if (!(await service.get(`/rest/v1/nodes?select=${select}`)).ok) return depth - 1;
  }
  return DEEPEST_PROBE;
}

async function tierOf(server: TestApp, tier: string) {
  const project = await server.createProject({ tier, sql: TIER_PROBES }).catch(() => null);
  if (!project) return [];
  const timeout = (await project.service.get('/rest/v1/rpc/timeout').expect(200)).body;
  return [`${tier} statement timeout = ${timeout}`, `${tier} embed depth = ${await embedDepthOf(project)}`];
}

async function presetOf(server: TestApp, preset: string) {
  const project = await server.createProject({ preset }).catch(() => null);
  if (!project) return { settings: [], exposedHeaders: [] };
  const path = `/admin/v1/projects/${project.id}`;
  const settings: string[] = [];
  for (const [name, value] of Object.entries((await server.admin.get(path).expect(200)).body.settings as object)) {
    const settable = (await server.admin.patch(path).send({ settings: { [name]: value } })).ok;
    if (settable) settings.push(...leavesOf(`${preset} ${name}`, value));
  }
  const { headers } = await project.service.get('/rest/v1/schema').set('Origin', 'https://app.example.com');
  const exposed = headers['access-control-expose-headers']?.split(/, */) ?? [];
  return { settings, exposedHeaders: exposed.map((header) => `${preset} ${header.toLowerCase()}`) };
}

export async function observeProjects(wanted: { routes: string[]; presets: string[]; tiers: string[] }) {
  const server = await startApp({ env: { METRICS_TOKEN } });
  try {
    const { url, config } = server;
    const { id } = await server.createProject();
    const { tier, preset } = (await server.admin.get(`/admin/v1/projects/${id}`).expect(200)).body;
    // Otherwise the refusal of an anonymous write would pass for the guard's.
    const { keys } = await server.createProject({ settings: { anonWrites: true } });
    const audiences = {
      public: {},
      caller: { apikey: keys.anon },
      service: { apikey: keys.service },
      admin: bearer(server.adminToken),
      monitor: bearer(METRICS_TOKEN),
    };
    const presets = await Promise.all(wanted.presets.map((name) => presetOf(server, name)));
    const tiers = await Promise.all(wanted.tiers.map((name) => tierOf(server, name)));
    return {
      projectRoutes: await servedRoutes({ url, metricsUrl: url, audiences }, wanted.routes),
      projectDefaults: [`tier = ${tier}`, `preset = ${preset}`],
      presets: presets.flatMap(({ settings }) => settings),
      tiers: tiers.flat(),
      exposedHeaders: presets.flatMap(({ exposedHeaders }) => exposedHeaders),
      variableDefaults: Object.entries(config)
        .filter(([key, value]) => !SET_BY_THE_TEST.includes(key) && value !== undefined)
        .flatMap(([key, value]) => leavesOf(key.replace(/[A-Z]/g, '_$&').toUpperCase(), value)),
      projectMetrics: metricsOf(await metricsPage(url)),
    };
  } finally {
    await server.close();
  }
}

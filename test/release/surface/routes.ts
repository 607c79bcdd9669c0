import supertest from 'supertest';

export const METRICS_TOKEN = 'metrics-token-for-tests';

export interface Port {
  url: string;
  /** The headers of each audience, the weakest first. */
  audiences: Record<string, Record<string, string>>;
  /** Where the server's metrics are. */
  metricsUrl: string;
  /** Single-database mode counts `/table` as `/rest/v1/table`. */
  mountsAtRoot?: boolean;
}

export const bearer = (token: string) => ({ Authorization: `Bearer ${token}` });

export const metricsPage = async (url: string) =>
  (await supertest(url).get('/metrics').set(bearer(METRICS_TOKEN)).expect(200)).text;

const withoutParameterNames = (path: string) => path.replace(/([:*])\w+/g, '$1').replace(/\/$/, '');

function requestsTakenBy(page: string, port: Port, method: string, path: string) {
  const patterns = [path, ...(port.mountsAtRoot ? [`/rest/v1${path}`] : [])].map(withoutParameterNames);
  const series = page.matchAll(/^rowgate_http_requests_total\{(.*)\} (\d+)$/gm);
  return [...series]
    .filter(([, labels]) => labels!.includes(`method="${method}"`))
    .filter(([, labels]) => patterns.includes(withoutParameterNames(/route="(.*?)"/.exec(labels!)![1]!)))
    .reduce((sum, [, , count]) => sum + Number(count), 0);
}

/** The weakest audience that gets past the guard. Parameters name nothing, so no request changes anything. */
async function audienceOf({ url, audiences }: Port, method: string, path: string) {
  for (const [audience, headers] of Object.entries(audiences)) {
    const request = supertest(url)[method.toLowerCase() as 'get'](path.replace(/[:*]\w+/g, 'absent'));
    const { status } = await request.set(headers);
    if (status !== 401 && status !== 403) return { audience, status };
  }
  return null;
}

/**
 * Calls each of `routes`, and gives those that are there as `METHOD path audience`. A table route answers for any
 * name, so the status cannot tell a missing or shadowed route. The `route` label of the metrics can.
 */
export async function servedRoutes(port: Port, routes: string[]) {
  const served: string[] = [];
  let page = await metricsPage(port.metricsUrl);
  for (const route of routes) {
    const [method, path] = route.split(' ') as [string, string];
    const before = requestsTakenBy(page, port, method, path);
    const answer = await audienceOf(port, method, path);
    page = await metricsPage(port.metricsUrl);
    const taken = requestsTakenBy(page, port, method, path) > before;
    if (answer && taken) served.push(`${method} ${path} ${answer.audience}`);
  }
  return served;
}

/** The same for routes with no parameter and no body, which answer 200. */
export async function answeringRoutes(port: Port, routes: string[]) {
  const answering: string[] = [];
  for (const route of routes) {
    const [method, path] = route.split(' ') as [string, string];
    const answer = await audienceOf(port, method, path);
    if (answer?.status === 200) answering.push(`${method} ${path} ${answer.audience}`);
  }
  return answering;
}

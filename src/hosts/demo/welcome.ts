export interface DemoAccess {
  readonly url: string;
  readonly anon: string;
  readonly service: string;
  /** Null once the project's secret was replaced by a key that Rowgate cannot sign with. */
  readonly userToken: string | null;
}

const SEARCH = '{"table": "products", "column": "embedding", "vector": [1, 0, 0.1], "select": ["name"], "limit": 3}';

/** What a newcomer needs for a first request. Each curl line works by itself. */
export function welcome({ url, anon, service, userToken }: DemoAccess): string {
  const curl = (path: string, key: string, rest = ''): string =>
    `curl "${url}/rest/v1/${path}" -H "apikey: ${key}"${rest}`;
  const asUser = (token: string): string[] => [
    '# Row security: a signed-in user sees their own private to-dos, and nobody else does',
    curl('todos?select=id,title,user_id&user_id=not.is.null&limit=3', anon, ` -H "Authorization: Bearer ${token}"`),
  ];
  return [
    '',
    'The project "demo" is ready. Its keys:',
    `ANON_KEY=${anon}`,
    `SERVICE_KEY=${service}`,
    ...(userToken === null ? [] : [`USER_TOKEN=${userToken}`]),
    '',
    '# Filter and sort',
    curl('todos?status=eq.active&order=created_at.desc&limit=3', anon),
    '# Embed related rows',
    curl('orders?select=id,total,customer(name),order_items(quantity,product(name))&limit=2', anon),
    ...(userToken === null ? [] : asUser(userToken)),
    '# Write',
    curl('todos', service, ` -H "Content-Type: application/json" -d '{"title": "Try Rowgate"}'`),
    '# Find the products nearest to a vector of coffee, tea and travel',
    curl('vector/search', anon, ` -H "Content-Type: application/json" -d '${SEARCH}'`),
    '',
    `Explore the API at ${url}/docs`,
    '',
  ].join('\n');
}

import type { Express } from 'express';

/** Express tries routes one by one, so the busiest roots come first. This changes only the speed. */
const BUSIEST_ROOTS = ['/rest/v1', '/api'];

function rankOf(path: string): string {
  const root = BUSIEST_ROOTS.findIndex((prefix) => path.startsWith(prefix));
  const segments = path.split('/').map((segment) => (segment.includes('*') ? 2 : Number(segment.includes(':'))));
  return [root < 0 ? BUSIEST_ROOTS.length : root, ...segments].join('');
}

/**
 * The one rule of precedence, whatever the order of the modules: where two routes fit a path, a fixed segment wins over
 * a parameter, and a parameter over a wildcard. So `/rest/v1/schema` is never taken for a table.
 */
export function orderRoutes({ router: { stack } }: Express): void {
  const routes = stack.flatMap((layer) => (layer.route ? [{ layer, rank: rankOf(layer.route.path) }] : []));
  routes.sort((one, other) => Number(one.rank > other.rank) - Number(one.rank < other.rank));
  // Middleware keeps its place.
  for (const [index, layer] of stack.entries()) if (layer.route) stack[index] = routes.shift()?.layer ?? layer;
}

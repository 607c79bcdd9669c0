import type { IncomingMessage } from 'node:http';

/** The route as it was declared, such as `/rest/v1/:table`. Unlike the path, it holds nothing that a caller chose. */
export function routePattern({ route }: IncomingMessage & { readonly route?: { readonly path: unknown } }): string {
  return typeof route?.path === 'string' ? route.path : 'none';
}

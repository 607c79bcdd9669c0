import type { Target } from '@rowgate/postgrest';
import type { Reply } from '@platform/reply';
import { schemaHeaders } from '@engine/caller';
import type { ApiRequest } from '@engine/http';
import type { Planner } from '@engine/query';
import { allowedMethods } from './allowed-methods';
import { Stopwatch } from './stopwatch';

const ROOT_METHODS = ['OPTIONS', 'GET', 'HEAD'];

/** The answer to `OPTIONS` on a table or a function or, with no target, on the root. */
export function optionsReply(request: ApiRequest, { context: { caller }, view }: Planner, target?: Target): Reply {
  const stopwatch = caller.tenant.settings.serverTiming ? new Stopwatch(request.authMs ?? 0) : undefined;
  const methods = target ? allowedMethods(view.catalog, caller.access, target) : ROOT_METHODS;
  stopwatch?.lap('parse');
  const headers = { Allow: methods.join(','), ...schemaHeaders(view.catalog.version) };
  stopwatch?.lap('response');
  return { status: 200, headers: stopwatch ? { ...headers, 'Server-Timing': stopwatch.toString() } : headers };
}

import { Injectable } from '@nestjs/common';
import type { Query } from '@rowgate/ast';
import { atOnce, pace, type Paced } from '@rowgate/parsing';
import { parseResourceRequest } from '@rowgate/resources';
import { mayHaveLargeBody, readBody } from '@platform/http';
import { JSON_TYPE, type Reply, type ReplyHeaders } from '@platform/reply';
import { isService, resolveProfile, schemaHeaders } from '@engine/caller';
import type { ApiRequest } from '@engine/http';
import { type Outcome, type Planner, type PreparedQuery, queryWork, replyFor, type Work } from '@engine/query';
import { VisibleResources } from './visible-resources';

const NO_BODY = Buffer.alloc(0);

/** The front end for conventional REST routes: parse, prepare, and say how to answer. */
@Injectable()
export class ResourcesService {
  constructor(private readonly visible: VisibleResources) {}

  async handle(request: ApiRequest, planner: Planner): Promise<Work> {
    const { context, view, operators } = planner;
    const { caller, method, headers, limits } = context;
    const { settings } = caller.tenant;
    const { schema, announced } = resolveProfile(caller.tenant, context);
    const path = request.path.slice('/api/'.length);
    const parse = (body: Buffer | undefined): Paced<Query> =>
      parseResourceRequest(
        {
          method,
          path,
          queryString: planner.queryStringFor(decodeURIComponent(path)),
          headers,
          body,
        },
        {
          schema,
          settings,
          resources: this.visible.of(caller, view, schema),
          limits: limits.query,
          operators,
          // A single database has no keys.
          mayExplain: caller.key ? isService(caller) : settings.plans,
        },
      );
    let hasBody = method !== 'GET' && method !== 'HEAD';
    if (hasBody && mayHaveLargeBody(request)) {
      const unread = atOnce(parse(undefined));
      await planner.refuseBeforeBody(unread);
      // A table that the caller cannot see is read, to learn why.
      hasBody = unread.operation.kind !== 'read';
    }
    const parsing = pace(parse(hasBody ? await readBody(request) : NO_BODY));
    const prepared = planner.prepare(parsing instanceof Promise ? await parsing : parsing);
    return queryWork(prepared, (outcome) =>
      resourceReply(prepared, outcome, schemaHeaders(view.catalog.version, announced)),
    );
  }
}

/** A counted page is a plain 200 with its total in a header, even past the last row. */
function resourceReply(prepared: PreparedQuery, outcome: Outcome, headers: ReplyHeaders): Reply {
  if (outcome.total !== undefined) headers['X-Total-Count'] = String(outcome.total);
  const reply = replyFor(prepared, { ...outcome, total: undefined }, headers);
  if (prepared.compiled.explains) reply.headers['Content-Type'] = JSON_TYPE;
  return reply;
}

import { JSON_TYPE, type Reply, type ReplyHeaders } from '../../platform/http/reply';
import type { Outcome } from '../../engine/query/outcome';
import { replyFor } from '../../engine/query/outcome-reply';
import type { PreparedQuery } from '../../engine/query/prepared-query';

/** A counted page is a plain 200 with its total in a header, even past the last row. */
export function resourceReply(prepared: PreparedQuery, outcome: Outcome, headers: ReplyHeaders): Reply {
  if (outcome.total !== undefined) headers['X-Total-Count'] = String(outcome.total);
  const reply = replyFor(prepared, { ...outcome, total: undefined }, headers);
  if (prepared.compiled.explains) reply.headers['Content-Type'] = JSON_TYPE;
  return reply;
}

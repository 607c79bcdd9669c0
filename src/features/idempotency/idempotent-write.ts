import type { Json } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import type { BoundStatement, TextRow } from '@platform/database';
import type { Reply, ReplyHeaders } from '@platform/reply';
import type { QueryContext } from '@engine/caller';
import type { Work } from '@engine/query';
import { IDEMPOTENCY_SCHEMA } from './record-schema';
import { identify, withRights } from './request-identity';
import { rightsOf } from './rights';

const SET_ROLE = { name: 'set role', text: `select pg_catalog.set_config('role', $1, true)` };
const CLAIM = { name: 'claim key', text: `select * from ${IDEMPOTENCY_SCHEMA}.claim($1, $2, $3, $4)` };
const STORED_BODY = { index: 3, encoding: 'base64' } as const;
const STORE = { name: 'store answer', text: `select ${IDEMPOTENCY_SCHEMA}.store($1, $2, $3, $4)` };

/** Only the pool's login may reach the records. The caller's role returns before any of the project's SQL runs. */
function asLogin(statement: BoundStatement, callerRole: string): BoundStatement[] {
  return [{ ...SET_ROLE, values: ['none'] }, statement, { ...SET_ROLE, values: [callerRole] }];
}

const isSame = (record: TextRow | undefined): record is TextRow => record?.[0] === 't';

function replay(record: TextRow | undefined): Reply {
  if (!isSame(record)) throw errors.idempotencyKeyReused();
  const [, status, headers, body] = record;
  return {
    status: Number(status),
    headers: { ...(JSON.parse(headers ?? '{}') as ReplyHeaders), 'Idempotent-Replayed': 'true' },
    body: record.body ?? Buffer.from(body ?? '', 'base64'),
  };
}

/** Makes a write happen once for its key. The record commits with the write or not at all, and a rival waits for it. */
export function idempotentWrite(
  request: QueryContext,
  work: Work,
  key: string,
  lifetimeMs: number,
  rightsOfFeatures: () => Promise<Json[]>,
): Work {
  const { tenant, role } = request.caller;
  const { id, fingerprint } = identify(request, key);

  return {
    needs: work.needs,
    queries: work.queries,
    // Above read committed, the loser of a race needs a new snapshot to see the winner's record.
    repeatable: true,
    run: async (transaction) => {
      const claim = async (asked: Buffer): Promise<TextRow | undefined> => {
        const values = [id, tenant.id, asked, String(lifetimeMs)];
        return (await transaction.send(asLogin({ ...CLAIM, body: STORED_BODY, values }, role)))[1]?.[0];
      };
      const rights = rightsOf(request.caller, work.queries, await rightsOfFeatures());
      const earlier = await claim(withRights(fingerprint, rights));
      // A record of the first release holds the request alone.
      if (earlier) return replay(isSame(earlier) ? earlier : await claim(fingerprint));

      const reply = await transaction.keepOpen(() => work.run(transaction));
      const { status, headers, body = '' } = reply;
      const values = [id, String(status), JSON.stringify(headers), typeof body === 'string' ? Buffer.from(body) : body];
      await transaction.finish(asLogin({ ...STORE, values }, role));
      return reply;
    },
  };
}

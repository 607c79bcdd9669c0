import { errors } from '@rowgate/errors';
import type { QueryContext } from '@engine/caller';
import { ISOLATION_SETTING, settingsFor } from '../transaction/frame';
import { isQueryWork, type Work } from '../work';
import { CurrentRow } from './current-row';
import { TagList } from './entity-tag';

const GUARDED_KINDS = new Set(['update', 'put', 'delete']);

/** Wraps a write in the precondition that its headers ask for. */
export function conditionalWrite(request: QueryContext, work: Work): Work {
  const { 'if-match': ifMatch, 'if-none-match': ifNoneMatch } = request.headers;
  if (ifNoneMatch !== undefined) throw errors.preconditionUnsupported('If-None-Match');
  return ifMatch === undefined ? work : ifMatching(request, work, ifMatch);
}

/**
 * Makes a write depend on `If-Match`. The comparison and the write share one snapshot, so PostgreSQL refuses to lock
 * a row that changed in between, and the next attempt compares again. `FOR UPDATE` would shut out many views, and
 * roles that may delete a row but not update it.
 */
function ifMatching(request: QueryContext, work: Work, ifMatch: string): Work {
  if (!isQueryWork(work) || !GUARDED_KINDS.has(work.prepared.query.operation.kind) || work.prepared.compiled.explains) {
    throw errors.preconditionUnsupported('If-Match');
  }
  const { needs, prepared, answer } = work;
  const { kind } = prepared.query.operation;
  const given = new TagList(ifMatch);
  const row = new CurrentRow(prepared, given);
  const serializable = settingsFor(request.caller, needs)[ISOLATION_SETTING]?.toLowerCase() === 'serializable';

  return {
    needs: serializable ? needs : { ...needs, settings: { ...needs.settings, [ISOLATION_SETTING]: 'repeatable read' } },
    queries: work.queries,
    repeatable: true,
    run: async (transaction) => {
      const before = await row.read(transaction);
      if (before.rows !== 1) throw errors.preconditionNeedsOneRow(before.rows);
      const matched = before.tags.findIndex((tag) => given.matchesStrongly(tag));
      if (matched < 0) throw errors.preconditionFailed();

      const outcome = await prepared.run(transaction);
      if (outcome.affected > 1) throw errors.preconditionNeedsOneRow(outcome.affected);
      // A put meets no conflict in a row that was deleted meanwhile, and would bring it back.
      if (kind === 'put' && outcome.updated === 0) throw errors.preconditionNeedsOneRow(0);

      const lasts = kind !== 'delete' && needs.end === 'commit';
      const tag = lasts ? (await row.read(transaction)).tags[matched] : undefined;
      await transaction.finish();
      const reply = answer(outcome);
      if (tag !== undefined) reply.headers.ETag = tag;
      return reply;
    },
  };
}

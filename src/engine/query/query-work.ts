import type { Reply } from '../../platform/http/reply';
import type { Outcome } from './outcome';
import type { PreparedQuery } from './prepared-query';
import type { Work } from './work';

export interface QueryWork extends Work {
  readonly prepared: PreparedQuery;
  readonly answer: (outcome: Outcome) => Reply;
}

/** The work of a request that is one query. A write made this way honours `If-Match`. */
export function queryWork(prepared: PreparedQuery, answer: (outcome: Outcome) => Reply): QueryWork {
  return {
    needs: prepared.needs,
    queries: [prepared.compiled],
    prepared,
    answer,
    run: (transaction) => prepared.runAndFinish(transaction).then(answer),
  };
}

export const isQueryWork = (work: Work): work is QueryWork => 'prepared' in work;

import { errors } from '@rowgate/errors';
import type { ApiRequest } from '../../http/api-request';
import { conditionalWrite } from '../conditional/conditional-write';
import { idempotentWrite } from '../../../features/idempotency/idempotent-write';
import type { Work } from '../work';

/** Wraps a write in what its headers ask for. A replay comes first, since the write itself outdated its tag. */
export function guardWrite(request: ApiRequest, work: Work, recordLifetimeMs: number): Work {
  const { 'if-match': ifMatch, 'if-none-match': ifNoneMatch, 'idempotency-key': key } = request.headers;
  if (ifNoneMatch !== undefined) throw errors.preconditionUnsupported('If-None-Match');
  const conditional = ifMatch === undefined ? work : conditionalWrite(request, work, ifMatch);
  return key === undefined ? conditional : idempotentWrite(request, conditional, String(key), recordLifetimeMs);
}

/** For a route that writes outside the shared transaction, and so can keep none of these promises. */
export function refuseWriteGuards({ headers }: ApiRequest, where: string): void {
  if (headers['if-match'] !== undefined) throw errors.preconditionUnsupported('If-Match');
  if (headers['if-none-match'] !== undefined) throw errors.preconditionUnsupported('If-None-Match');
  if (headers['idempotency-key'] !== undefined) throw errors.idempotencyUnsupported(where);
}

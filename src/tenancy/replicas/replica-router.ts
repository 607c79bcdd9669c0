import { ApiError } from '@rowgate/errors';
import type { Pool } from 'pg';
import type { ApiRequest } from '../../engine/http/api-request';

const WRITE_MARK = 'Rowgate-Write-Mark';

/** A lost or refused connection, a conflict with replay, or something that a standby cannot do. */
const REPLICA_FAILURE = /^(PGRST00[03]|08...|57P..|53300|40001|40P01|0A000|55000)$/;

interface Needs {
  readonly readOnly: boolean;
  readonly primary?: boolean;
}

/** Runs work on the tenant's database, or on a replica that has the tenant's writes if it only reads. */
export function routeWork<Result>(
  request: ApiRequest,
  needs: Needs,
  run: (pool: Pool) => Promise<Result>,
): Promise<Result> {
  const { shared, open, replicas } = request.caller.tenant.pools;
  return open || replicas ? route(request, needs, run) : run(shared);
}

/** Keeps reads off each replica until it has what the request committed. */
export async function noteWrite(request: ApiRequest): Promise<void> {
  const mark = await request.caller.tenant.pools.replicas?.noteWrite();
  if (mark && request.res?.headersSent === false) request.res.setHeader(WRITE_MARK, mark);
}

async function route<Result>(
  request: ApiRequest,
  { readOnly, primary }: Needs,
  run: (pool: Pool) => Promise<Result>,
): Promise<Result> {
  const { shared, open, replicas } = request.caller.tenant.pools;
  await open?.();
  const replica = readOnly && !primary ? await replicas?.choose(request.get(WRITE_MARK)) : undefined;
  try {
    if (replica) return await run(replica);
  } catch (error) {
    if (!(error instanceof ApiError && REPLICA_FAILURE.test(error.code)) || request.res?.headersSent) throw error;
  }
  const result = await run(shared);
  if (!readOnly) await noteWrite(request);
  return result;
}

import type { ServerResponse } from 'node:http';
import { DatabaseError } from 'pg';
import { isStatementFault, lostStatements } from '../../../platform/database/statement-faults';
import { failureBehind, type TransactionFailure } from '../../../platform/database/transaction-failure';
import type { ApiRequest } from '../../http/api-request';
import type { SchemaSource } from '../../schema/schema-source';

const DATA_EXCEPTION = '22';
const MISSING_NAMES = new Set(['42703', '42P01']);

const failures = new WeakMap<ApiRequest, TransactionFailure | undefined>();
const repeated = new WeakSet<ApiRequest>();

/** Keeps the facts behind an error, which its wording for the caller leaves out. */
export function noteFailure(request: ApiRequest, thrown: unknown): void {
  failures.set(request, failureBehind(thrown));
}

/** A second attempt uses no prepared statement, since those of its next connection may be just as stale. */
export const isSecondAttempt = (request: ApiRequest): boolean => repeated.has(request);

async function mayMend(request: ApiRequest, schemas: SchemaSource, startedAt: number): Promise<boolean> {
  const failure = failures.get(request);
  if (!failure || failure.mayHaveCommitted) return false;
  const { cause, warm, foundDead } = failure;
  if (foundDead || lostStatements(cause)) return true;
  if (!(cause instanceof DatabaseError)) return false;

  const { id } = request.caller.tenant;
  if (isStatementFault(cause)) {
    // An error with a position comes from reading the text, which no caller can make fail once it has been prepared.
    // Nor can a caller name a column or table that the catalog does not have.
    const stale = cause.position !== undefined && (warm || MISSING_NAMES.has(cause.code ?? ''));
    const symptom = stale ? 'prepared' : 'statement';
    return (await schemas.changedSince(id, startedAt, symptom)) || warm;
  }
  // A value that suits a column's new type may not suit the old one, which a plan or its parameters still have.
  return cause.code?.startsWith(DATA_EXCEPTION) === true && schemas.changedSince(id, startedAt, 'value');
}

/** A request is planned and run once more, if it wrote nothing and failed for a dead connection or an outdated plan. */
export async function earnsSecondAttempt(
  request: ApiRequest,
  response: ServerResponse,
  schemas: SchemaSource,
  startedAt: number,
): Promise<boolean> {
  if (repeated.has(request) || response.headersSent || response.destroyed) return false;
  if (!(await mayMend(request, schemas, startedAt))) return false;
  repeated.add(request);
  return true;
}

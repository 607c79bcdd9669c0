// The front ends for queries written as JSON. They take text, so they serve a route and a host's own code alike.

import {
  checkRowKeys,
  type DocumentOptions,
  parseDocument,
  type ParsedQuery,
  parseQuery,
  parseTransaction,
} from '@rowgate/json-query';
import { JSON_TYPE } from '@platform/reply';
import { resolveProfile, schemaHeaders } from '@engine/caller';
import { type Planner, PreparedQuery, queryWork, replyFor, type Work } from '@engine/query';
import { documentOptions, withJsonAnswers } from './document-options';
import { resultJson } from './transaction/step';
import { transactionWork } from './transaction/transaction-work';

function prepare(planner: Planner, { query, keyedRows }: ParsedQuery): PreparedQuery {
  const prepared = planner.prepare(query);
  if (keyedRows) checkRowKeys(keyedRows, prepared.compiled.primaryKey);
  return prepared;
}

function jsonOptions(planner: Planner): DocumentOptions {
  const { context } = planner;
  return withJsonAnswers(documentOptions(planner, resolveProfile(context.caller.tenant, context).schema));
}

/** One query, answered as the table routes do. */
export function queryTask(planner: Planner, text: string): Work {
  const { context, view } = planner;
  const { schema, announced } = resolveProfile(context.caller.tenant, context);
  const parsed = parseQuery(parseDocument(text), documentOptions(planner, schema));
  const prepared = prepare(planner, parsed);
  return queryWork(prepared, (outcome) => {
    const headers = schemaHeaders(view.catalog.version, parsed.query.operation.schema === schema ? announced : null);
    return replyFor(prepared, outcome, headers);
  });
}

/** One query, answered as an operation of a transaction is. */
export function resultTask(planner: Planner, text: string): Work {
  const prepared = prepare(planner, parseQuery(parseDocument(text), jsonOptions(planner)));
  return queryWork(prepared, (outcome) => ({
    status: 200,
    headers: { 'Content-Type': JSON_TYPE, ...(outcome.truncated && { 'Rowgate-Truncated': 'true' }) },
    body: resultJson(prepared.query.operation, outcome, outcome.body?.toString() ?? 'null'),
  }));
}

export function transactionTask(planner: Planner, text: string): Work {
  const { context, view } = planner;
  const reader = { options: jsonOptions(planner), prepare: (parsed: ParsedQuery) => prepare(planner, parsed) };
  const document = parseTransaction(parseDocument(text), context.limits.operations);
  return transactionWork(document, reader, context, schemaHeaders(view.catalog.version));
}

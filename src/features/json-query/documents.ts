// The front ends for queries written as JSON. They take text, so they serve a route and a host's own code alike.

import type { Query } from '@rowgate/ast';
import { checkRowKeys, type DocumentOptions, parseQuery, parseTransaction, readOperations } from '@rowgate/json-query';
import { type Paced, STRIDE } from '@rowgate/parsing';
import { JSON_TYPE } from '@platform/reply';
import { resolveProfile, schemaHeaders } from '@engine/caller';
import { type Planner, PreparedQuery, queryWork, replyFor, type Work } from '@engine/query';
import { documentOptions, withJsonAnswers } from './document-options';
import { resultJson } from './transaction/step';
import { transactionWork } from './transaction/transaction-work';

function* prepare(planner: Planner, text: string, options: DocumentOptions): Paced<PreparedQuery> {
  const { query, keyedRows } = yield* parseQuery(yield* readOperations(text), options);
  if (text.length > STRIDE) yield;
  const prepared = planner.prepare(query);
  if (keyedRows) yield* checkRowKeys(keyedRows, prepared.compiled.primaryKey);
  return prepared;
}

function jsonOptions(planner: Planner): DocumentOptions {
  const { context } = planner;
  return withJsonAnswers(documentOptions(planner, resolveProfile(context.caller.tenant, context).schema));
}

/** One query, answered as the table routes do. */
export function* queryTask(planner: Planner, text: string): Paced<Work> {
  const { context, view } = planner;
  const { schema, announced } = resolveProfile(context.caller.tenant, context);
  const prepared = yield* prepare(planner, text, documentOptions(planner, schema));
  return queryWork(prepared, (outcome) => {
    const headers = schemaHeaders(view.catalog.version, prepared.query.operation.schema === schema ? announced : null);
    return replyFor(prepared, outcome, headers);
  });
}

/** One query, answered as an operation of a transaction is. */
export function* resultTask(planner: Planner, text: string): Paced<Work> {
  const prepared = yield* prepare(planner, text, jsonOptions(planner));
  return queryWork(prepared, (outcome) => ({
    status: 200,
    headers: { 'Content-Type': JSON_TYPE, ...(outcome.truncated && { 'Rowgate-Truncated': 'true' }) },
    body: resultJson(prepared.query.operation, outcome, outcome.body?.toString() ?? 'null'),
  }));
}

export function* transactionTask(planner: Planner, text: string): Paced<Work> {
  const { context, view } = planner;
  const reader = { options: jsonOptions(planner), prepare: (query: Query) => planner.prepare(query) };
  const document = parseTransaction(yield* readOperations(text), context.limits.operations);
  return yield* transactionWork(document, reader, context, schemaHeaders(view.catalog.version));
}

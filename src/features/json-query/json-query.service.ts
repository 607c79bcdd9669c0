import { Injectable } from '@nestjs/common';
import { checkRowKeys, type ParsedQuery, parseDocument, parseQuery, parseTransaction } from '@rowgate/json-query';
import { OperatorRegistry } from '@rowgate/operators';
import type { Caller } from '../../engine/caller/caller';
import type { ApiRequest } from '../../engine/http/api-request';
import { readText } from '../../platform/http/json-body';
import { resolveProfile, schemaHeaders } from '../../engine/caller/profile';
import { replyFor } from '../../engine/query/outcome-reply';
import type { PreparedQuery } from '../../engine/query/prepared-query';
import { queryWork } from '../../engine/query/query-work';
import { QueryService } from '../../engine/query/query.service';
import type { Work } from '../../engine/query/work';
import { SchemaSource, type SchemaView } from '../../engine/schema/schema-source';
import { documentOptions, withJsonAnswers } from './document-options';
import { transactionWork } from './transaction/transaction-work';

/** The front end for queries written as JSON. */
@Injectable()
export class JsonQueryService {
  constructor(
    private readonly schemas: SchemaSource,
    private readonly queries: QueryService,
    private readonly operators: OperatorRegistry,
  ) {}

  async query(request: ApiRequest): Promise<Work> {
    const { caller } = request;
    const { schema, announced } = resolveProfile(caller.tenant, request);
    const parsed = parseQuery(parseDocument(await readText(request)), documentOptions(request, schema, this.operators));
    const view = await this.schemas.view(caller.tenant, caller.role);
    const prepared = this.prepare(parsed, caller, view);
    return queryWork(prepared, (outcome) => {
      const headers = schemaHeaders(view.catalog.version, parsed.query.operation.schema === schema ? announced : null);
      return replyFor(prepared, outcome, headers);
    });
  }

  async transaction(request: ApiRequest): Promise<Work> {
    const { caller } = request;
    const { schema } = resolveProfile(caller.tenant, request);
    const options = withJsonAnswers(documentOptions(request, schema, this.operators));
    const document = parseTransaction(parseDocument(await readText(request)), request.limits.operations);
    const view = await this.schemas.view(caller.tenant, caller.role);
    const prepare = (parsed: ParsedQuery): PreparedQuery => this.prepare(parsed, caller, view);
    return transactionWork(document, { options, prepare }, request, schemaHeaders(view.catalog.version));
  }

  private prepare({ query, keyedRows }: ParsedQuery, caller: Caller, view: SchemaView): PreparedQuery {
    const prepared = this.queries.prepare(query, caller, view);
    if (keyedRows) checkRowKeys(keyedRows, prepared.compiled.primaryKey);
    return prepared;
  }
}

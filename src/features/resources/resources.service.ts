import { Injectable } from '@nestjs/common';
import { OperatorRegistry } from '@rowgate/operators';
import { parseResourceRequest } from '@rowgate/resources';
import { isService } from '../../engine/caller/caller';
import { Resources } from '../hooks/resources';
import type { ApiRequest } from '../../engine/http/api-request';
import { resolveProfile, schemaHeaders } from '../../engine/caller/profile';
import { readBody } from '../../platform/http/read-body';
import { queryWork } from '../../engine/query/query-work';
import { QueryService } from '../../engine/query/query.service';
import { requestQuery } from '../../engine/query/transaction/context-statement';
import type { Work } from '../../engine/query/work';
import { SchemaSource } from '../../engine/schema/schema-source';
import { resourceReply } from './resource-reply';
import { VisibleResources } from './visible-resources';

const NO_BODY = Buffer.alloc(0);

/** The front end for conventional REST routes: parse, prepare, and say how to answer. */
@Injectable()
export class ResourcesService {
  constructor(
    private readonly schemas: SchemaSource,
    private readonly visible: VisibleResources,
    private readonly queries: QueryService,
    private readonly declared: Resources,
    private readonly operators: OperatorRegistry,
  ) {}

  async handle(request: ApiRequest): Promise<Work> {
    const { caller, method } = request;
    const { settings } = caller.tenant;
    const { schema, announced } = resolveProfile(caller.tenant, request);
    const body = method === 'GET' || method === 'HEAD' ? NO_BODY : await readBody(request);
    const view = await this.schemas.view(caller.tenant, caller.role);
    const path = request.path.slice('/api/'.length);
    const sent = requestQuery(request);
    const query = parseResourceRequest(
      {
        method,
        path,
        queryString: this.declared.takeParameters(request, decodeURIComponent(path), sent),
        headers: request.headers,
        body,
      },
      {
        schema,
        settings,
        resources: this.visible.of(caller, view, schema),
        limits: request.limits.query,
        operators: this.operators,
        // A single database has no keys.
        mayExplain: caller.key ? isService(caller) : settings.plans,
      },
    );
    const prepared = this.queries.prepare(query, caller, view);
    return queryWork(prepared, (outcome) => {
      const headers = schemaHeaders(view.catalog.version, announced);
      return resourceReply(prepared, outcome, headers);
    });
  }
}

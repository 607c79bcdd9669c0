import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { HttpOptions } from '@platform/http';
import { JSON_TYPE } from '@platform/reply';
import { isService } from '@engine/caller';
import type { ApiRequest } from '@engine/http';
import type { Planner, Task } from '@engine/query';
import { restTask } from '@features/rest';
import { callerSchema } from '../caller-schema';
import { callerDocument, REST_ROOT } from './documents';
import { FixedRoutes } from './fixed-routes';

const MEDIA_TYPES = ['application/openapi+json; charset=utf-8', JSON_TYPE];

@Injectable()
export class OpenApiService {
  constructor(
    private readonly fixedRoutes: FixedRoutes,
    private readonly http: HttpOptions,
  ) {}

  describe(request: ApiRequest, planner: Planner): Task | Promise<Task> {
    const { openApiMode, openApiProxyUri, rootSpec } = this.http.current;
    if (openApiMode === 'disabled') throw errors.openApiDisabled();
    if (rootSpec) return restTask(request, planner, 'function', rootSpec.name, rootSpec.schema);
    const mediaType = request.accepts(MEDIA_TYPES);
    if (!mediaType) {
      throw errors
        .notAcceptable(request.accepts())
        .with({ hint: 'Accept application/openapi+json or application/json.' });
    }

    const { caller } = planner.context;
    const { schema, headers } = callerSchema(planner, { ignoreGrants: openApiMode === 'ignore-privileges' });
    const fixed = this.fixedRoutes.openTo('public', 'caller', ...(isService(caller) ? ['service' as const] : []));
    const { baseUrl: base } = request;
    const atRoot = base === '' && !request.originalUrl.startsWith(REST_ROOT);
    const serverUrl = openApiProxyUri?.replace(/\/+$/, '') ?? (atRoot ? '/' : base + REST_ROOT);
    const options = { serverUrl, base, atRoot, needsKey: caller.key !== null };
    const document = callerDocument(schema, fixed, options, planner.operators);
    return { status: 200, headers: { ...headers, 'Content-Type': mediaType }, body: JSON.stringify(document) };
  }
}

import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { OperatorRegistry } from '@rowgate/operators';
import { isService } from '../../../engine/caller/caller';
import type { ApiRequest } from '../../../engine/http/api-request';
import { HttpOptions } from '../../../platform/http/http-options';
import { JSON_TYPE, type Reply } from '../../../platform/http/reply';
import { RestService } from '../../rest/rest.service';
import type { Work } from '../../../engine/query/work';
import { CallerSchemas } from '../caller-schemas';
import { callerDocument, REST_ROOT } from './documents';
import { FixedRoutes } from './fixed-routes';

const MEDIA_TYPES = ['application/openapi+json; charset=utf-8', JSON_TYPE];

@Injectable()
export class OpenApiService {
  constructor(
    private readonly schemas: CallerSchemas,
    private readonly fixedRoutes: FixedRoutes,
    private readonly http: HttpOptions,
    private readonly rest: RestService,
    private readonly operators: OperatorRegistry,
  ) {}

  async describe(request: ApiRequest): Promise<Work | Reply> {
    const { openApiMode, openApiProxyUri, rootSpec } = this.http.current;
    if (openApiMode === 'disabled') throw errors.openApiDisabled();
    if (rootSpec) return this.rest.handle(request, 'function', rootSpec.name, rootSpec.schema);
    const mediaType = request.accepts(MEDIA_TYPES);
    if (!mediaType) {
      throw errors
        .notAcceptable(request.accepts())
        .with({ hint: 'Accept application/openapi+json or application/json.' });
    }

    const { caller } = request;
    const { schema, headers } = await this.schemas.of(request, { ignoreGrants: openApiMode === 'ignore-privileges' });
    const fixed = this.fixedRoutes.openTo('public', 'caller', ...(isService(caller) ? ['service' as const] : []));
    const { baseUrl: base } = request;
    const atRoot = base === '' && !request.originalUrl.startsWith(REST_ROOT);
    const serverUrl = openApiProxyUri?.replace(/\/+$/, '') ?? (atRoot ? '/' : base + REST_ROOT);
    const options = { serverUrl, base, atRoot, needsKey: caller.key !== null };
    const document = callerDocument(schema, fixed, options, this.operators);
    return { status: 200, headers: { ...headers, 'Content-Type': mediaType }, body: JSON.stringify(document) };
  }
}

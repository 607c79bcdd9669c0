import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { HttpOptions } from '@platform/http';
import { JSON_TYPE } from '@platform/reply';
import { isService, type QueryContext, requestQuery, type Settings, withLogicalSchemas } from '@engine/caller';
import type { ApiRequest } from '@engine/http';
import type { Planner, Task } from '@engine/query';
import { restTask } from '@features/rest';
import { callerSchema } from './caller-schema';
import { swaggerDocument } from './swagger/document';
import { callerDocument, REST_ROOT } from './openapi/documents';
import { FixedRoutes } from './openapi/fixed-routes';

const MEDIA_TYPES = ['application/openapi+json; charset=utf-8', JSON_TYPE];
const FORMATS = ['openapi3', 'swagger2'] as const;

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
    const format = formatOf(planner.context);
    const { schema, headers } = callerSchema(planner, { ignoreGrants: openApiMode === 'ignore-privileges' });
    const fixed = this.fixedRoutes.openTo('public', 'caller', ...(isService(caller) ? ['service' as const] : []));
    const { baseUrl: base } = request;
    const atRoot = base === '' && !request.originalUrl.startsWith(REST_ROOT);
    const serverUrl = openApiProxyUri?.replace(/\/+$/, '') ?? (atRoot ? '/' : base + REST_ROOT);
    const options = { serverUrl, base, atRoot, needsKey: caller.key !== null };
    const document =
      format === 'swagger2'
        ? swaggerDocument(schema, options, caller.tenant.profiles.get('public'))
        : callerDocument(schema, fixed, options, planner.operators);
    const body = withLogicalSchemas(caller.tenant, JSON.stringify(document));
    return { status: 200, headers: { ...headers, 'Content-Type': mediaType }, body };
  }
}

function formatOf(context: QueryContext): Settings['openapi'] {
  const asked = new Set(new URLSearchParams(requestQuery(context)).getAll('openapi'));
  if (asked.size === 0) return context.caller.tenant.settings.openapi;
  const format = FORMATS.find((one) => asked.has(one));
  if (!format || asked.size > 1) throw errors.unknownOpenApiFormat([...asked].join(), FORMATS);
  return format;
}

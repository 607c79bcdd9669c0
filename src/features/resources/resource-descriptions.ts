import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { isService } from '../../engine/caller/caller';
import type { ApiRequest } from '../../engine/http/api-request';
import { HttpOptions } from '../../platform/http/http-options';
import { JSON_TYPE, type Reply } from '../../platform/http/reply';
import { CallerSchemas } from '../describe/caller-schemas';
import { describeRoutine, describeSchema } from '../describe/schema-description';
import type { VisibleSchema } from '../describe/visible-model';
import { resourceDocument } from './openapi/document';

/** What the resource routes say of themselves, to one caller. */
@Injectable()
export class ResourceDescriptions {
  constructor(
    private readonly schemas: CallerSchemas,
    private readonly http: HttpOptions,
  ) {}

  schema(request: ApiRequest): Promise<Reply> {
    return this.reply(request, describeSchema);
  }

  contracts(request: ApiRequest): Promise<Reply> {
    return this.reply(request, ({ routines }) =>
      routines.map((routine) => ({
        ...describeRoutine(routine),
        identity_args: routine.parameters
          .map(({ name, type, variadic }) => [variadic && 'VARIADIC', name, type.sql].filter(Boolean).join(' '))
          .join(', '),
      })),
    );
  }

  openApi(request: ApiRequest): Promise<Reply> {
    const { openApiMode, openApiProxyUri } = this.http.current;
    if (openApiMode === 'disabled') throw errors.openApiDisabled();
    const { caller } = request;
    const options = {
      serverUrl: openApiProxyUri?.replace(/\/+$/, '') ?? (request.baseUrl || '/'),
      needsKey: caller.key !== null,
      explains: isService(caller),
      settings: caller.tenant.settings,
    };
    return this.reply(request, (schema) => resourceDocument(schema, options));
  }

  private async reply(request: ApiRequest, describe: (schema: VisibleSchema) => object): Promise<Reply> {
    const { schema, headers } = await this.schemas.of(request);
    return { status: 200, headers: { ...headers, 'Content-Type': JSON_TYPE }, body: JSON.stringify(describe(schema)) };
  }
}

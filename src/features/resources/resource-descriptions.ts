import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { HttpOptions } from '@platform/http';
import { JSON_TYPE } from '@platform/reply';
import { isService, withLogicalSchemas } from '@engine/caller';
import type { ApiRequest } from '@engine/http';
import type { FrontEnd } from '@engine/query';
import { describeRoutine, describeSchema, describing, type VisibleSchema } from '@features/describe';
import { resourceDocument } from './openapi/document';

/** What the resource routes say of themselves, to one caller. */
@Injectable()
export class ResourceDescriptions {
  constructor(private readonly http: HttpOptions) {}

  schema(): FrontEnd {
    return asJson(describeSchema);
  }

  contracts(): FrontEnd {
    return asJson(({ routines }) =>
      routines.map((routine) => ({
        ...describeRoutine(routine),
        identity_args: routine.parameters
          .map(({ name, type, variadic }) => [variadic && 'VARIADIC', name, type.sql].filter(Boolean).join(' '))
          .join(', '),
      })),
    );
  }

  openApi({ baseUrl }: ApiRequest): FrontEnd {
    return (planner) => {
      const { openApiMode, openApiProxyUri } = this.http.current;
      if (openApiMode === 'disabled') throw errors.openApiDisabled();
      const { caller } = planner.context;
      const options = {
        serverUrl: openApiProxyUri?.replace(/\/+$/, '') ?? (baseUrl || '/'),
        needsKey: caller.key !== null,
        explains: isService(caller),
        settings: caller.tenant.settings,
      };
      return describing(JSON_TYPE, (schema) =>
        withLogicalSchemas(caller.tenant, JSON.stringify(resourceDocument(schema, options))),
      )(planner);
    };
  }
}

function asJson(describe: (schema: VisibleSchema) => object): FrontEnd {
  return describing(JSON_TYPE, (schema) => JSON.stringify(describe(schema)));
}

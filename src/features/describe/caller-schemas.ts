import { Injectable } from '@nestjs/common';
import type { Privileges } from '@rowgate/catalog';
import type { ApiRequest } from '../../engine/http/api-request';
import { resolveProfile, schemaHeaders } from '../../engine/caller/profile';
import type { ReplyHeaders } from '../../platform/http/reply';
import { SchemaSource } from '../../engine/schema/schema-source';
import type { VisibleSchema } from './visible-model';
import { visibleSchema } from './visible-schema';

const ALL_PRIVILEGES: Privileges = { has: () => true, canExecute: () => true, canUseExtension: () => true };

export interface CallerSchema {
  readonly schema: VisibleSchema;
  /** For any answer that is made from it. */
  readonly headers: ReplyHeaders;
}

/** Gives the schema that a request's profile picks, as its caller may see it. */
@Injectable()
export class CallerSchemas {
  constructor(private readonly source: SchemaSource) {}

  async of(request: ApiRequest, { ignoreGrants = false } = {}): Promise<CallerSchema> {
    const { tenant, role, access, anonymous } = request.caller;
    const profile = resolveProfile(tenant, request);
    const { catalog, privileges } = await this.source.view(tenant, role);
    const viewer = {
      catalog,
      privileges: ignoreGrants ? ALL_PRIVILEGES : privileges,
      access,
      mayWrite: !anonymous || tenant.settings.anonWrites,
      vectorArrays: tenant.isolated,
    };
    return {
      schema: visibleSchema(viewer, profile.schema),
      headers: {
        ...schemaHeaders(catalog.version, profile.announced),
        // Shared caches do not know that the `apikey` header makes an answer personal.
        'Cache-Control': 'private, no-cache',
      },
    };
  }
}

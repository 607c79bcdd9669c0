import type { Privileges } from '@rowgate/catalog';
import type { ReplyHeaders } from '@platform/reply';
import { type Caller, resolveProfile, schemaHeaders, showsVectorArrays } from '@engine/caller';
import type { FrontEnd, Planner } from '@engine/query';
import type { VisibleSchema } from './visible-model';
import { visibleSchema } from './visible-schema';

const ALL_PRIVILEGES: Privileges = {
  has: () => true,
  canExecute: () => true,
  canUseExtension: () => true,
  bypassesRowSecurity: true,
};

export interface CallerSchema {
  readonly schema: VisibleSchema;
  /** For any answer that is made from it. */
  readonly headers: ReplyHeaders;
}

/** Gives the schema that a request's profile picks, as its caller may see it. */
export function callerSchema({ context, view }: Planner, { ignoreGrants = false } = {}): CallerSchema {
  const { tenant, access, anonymous } = context.caller;
  const profile = resolveProfile(tenant, context);
  const { catalog, privileges } = view;
  const viewer = {
    catalog,
    privileges: ignoreGrants ? ALL_PRIVILEGES : privileges,
    access,
    mayWrite: !anonymous || tenant.settings.anonWrites,
    vectorArrays: showsVectorArrays(tenant),
  };
  return {
    schema: visibleSchema(viewer, profile.schema),
    headers: {
      ...schemaHeaders(catalog.version, profile.announced),
      'Cache-Control': 'private, no-cache',
    },
  };
}

/** The front end of a route that describes the caller's schema. */
export function describing(contentType: string, describe: (schema: VisibleSchema, caller: Caller) => string): FrontEnd {
  return (planner) => {
    const { schema, headers } = callerSchema(planner);
    const body = describe(schema, planner.context.caller);
    return { status: 200, headers: { ...headers, 'Content-Type': contentType }, body };
  };
}

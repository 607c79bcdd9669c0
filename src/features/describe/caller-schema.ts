import type { Privileges } from '@rowgate/catalog';
import type { ReplyHeaders } from '@platform/reply';
import {
  type Caller,
  resolveProfile,
  schemaHeaders,
  showsVectorArrays,
  type Tenant,
  withLogicalSchemas,
} from '@engine/caller';
import type { FrontEnd, Planner } from '@engine/query';
import type { Viewer, VisibleSchema } from './visible-model';
import { visibleSchema } from './visible-schema';

const ALL_PRIVILEGES: Privileges = {
  has: () => true,
  canExecute: () => true,
  canUseSchema: () => true,
  canUseExtension: () => true,
  bypassesRowSecurity: true,
};

export interface CallerSchema {
  readonly schema: VisibleSchema;
  /** For any answer that is made from it. */
  readonly headers: ReplyHeaders;
}

/** How a tenant shows its values and names, to every viewer. */
export function presentation(tenant: Tenant): Pick<Viewer, 'vectorArrays' | 'logicalNames'> {
  return { vectorArrays: showsVectorArrays(tenant), logicalNames: (text) => withLogicalSchemas(tenant, text) };
}

/** A request's caller as a viewer, with the schema that its profile picks and the headers of an answer. */
export function callerView({ context, view }: Planner): { viewer: Viewer; picked: string; headers: ReplyHeaders } {
  const { tenant, access, anonymous } = context.caller;
  const profile = resolveProfile(tenant, context);
  const { catalog, privileges } = view;
  const mayWrite = !anonymous || tenant.settings.anonWrites;
  return {
    viewer: { catalog, privileges, access, mayWrite, ...presentation(tenant) },
    picked: profile.schema,
    headers: {
      ...schemaHeaders(catalog.version, profile.announced),
      'Cache-Control': 'private, no-cache',
    },
  };
}

/** Gives the schema that a request's profile picks, as its caller may see it. */
export function callerSchema(planner: Planner, { ignoreGrants = false } = {}): CallerSchema {
  const { viewer, picked, headers } = callerView(planner);
  return { schema: visibleSchema(ignoreGrants ? { ...viewer, privileges: ALL_PRIVILEGES } : viewer, picked), headers };
}

/** The front end of a route that describes the caller's schema. */
export function describing(contentType: string, describe: (schema: VisibleSchema, caller: Caller) => string): FrontEnd {
  return (planner) => {
    const { schema, headers } = callerSchema(planner);
    const body = describe(schema, planner.context.caller);
    return { status: 200, headers: { ...headers, 'Content-Type': contentType }, body };
  };
}

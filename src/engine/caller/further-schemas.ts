import type { QualifiedName } from '@rowgate/catalog';
import type { Tenant } from './tenant';

/** The text with a project's further schemas named as its migrations name them. */
export function withLogicalSchemas({ furtherPrefix }: Tenant, text: string): string {
  return furtherPrefix === undefined ? text : text.replaceAll(furtherPrefix, '');
}

/** What a key's permission map and allow-list call a table or a function. One in a further schema is `schema.name`. */
export function guardedName(tenant: Tenant, { schema, name }: QualifiedName): string {
  const logical = withLogicalSchemas(tenant, schema);
  return logical === schema ? name : `${logical}.${name}`;
}

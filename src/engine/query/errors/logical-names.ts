import { ApiError } from '@rowgate/errors';
import { type Tenant, withLogicalSchemas } from '@engine/caller';

/** An error with a project's schemas named as its migrations name them. */
export function withLogicalNames(error: unknown, tenant: Tenant): unknown {
  const main = tenant.isolated ? tenant.profiles.get('public') : undefined;
  if (main === undefined || !(error instanceof ApiError)) return error;
  const shown = (text: string): string =>
    withLogicalSchemas(tenant, text).replace(new RegExp(`\\b${main}(?="?\\.)`, 'g'), 'public');
  const { message, details, hint } = error.text;
  return error.with({
    message: shown(message),
    details: typeof details === 'string' ? shown(details) : details,
    hint: hint && shown(hint),
  });
}

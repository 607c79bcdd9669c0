import { PARAMETERS } from '../openapi/components';
import type { JsonSchema, Parameter, Reference } from '../openapi/openapi-model';

/** Swagger 2 has the type of a parameter beside its name. */
const flattened = ({ schema, ...parameter }: Parameter): JsonSchema => ({ ...parameter, required: false, ...schema });

/** Under the keys that they have in PostgREST's document. */
export const SHARED_PARAMETERS = {
  select: flattened(PARAMETERS.select),
  order: flattened(PARAMETERS.order),
  offset: flattened(PARAMETERS.offset),
  limit: flattened(PARAMETERS.limit),
  on_conflict: flattened(PARAMETERS.onConflict),
  range: { name: 'Range', in: 'header', description: 'The rows to return, such as 0-9.', type: 'string' },
  preferCount: flattened(PARAMETERS.preferRead),
  preferPost: flattened(PARAMETERS.preferCreate),
  preferReturn: flattened(PARAMETERS.preferWrite),
};

/** Readers take names out of a reference without decoding it, so no more is escaped than must be. */
export function reference(section: 'definitions' | 'parameters', key: string): Reference {
  const pointer = key.replaceAll('~', '~0').replaceAll('/', '~1');
  return { $ref: `#/${section}/${pointer.replace(/[%#]/g, encodeURIComponent)}` };
}

export const shared = (...keys: (keyof typeof SHARED_PARAMETERS)[]): Reference[] =>
  keys.map((key) => reference('parameters', key));

/** Readers look a path up in `definitions`, so here too a name stays as it is where a URL allows. */
export const pathSegment = (name: string): string => name.replace(/[/\\?#%{}]/g, encodeURIComponent);

import { type Json, jsonText, type JsonValue } from '@rowgate/ast';
import { errors } from '@rowgate/errors';

/** Each object of a patch costs PostgreSQL a copy of the document. */
const MAX_OBJECTS = 500;

/** The key under which a document is wrapped, so that its root has a path too. */
export const PATCH_ROOT = 'root';

/** An RFC 7386 patch as a flat list, outer objects first: at `path`, drop the keys in `remove` and add `put`. */
export function mergeSteps({ json, path: place }: JsonValue): string {
  if (!(json instanceof Map))
    throw errors.invalidDocument(place, 'expected an object; to replace it all, use "values"');
  const steps: Json[] = [];
  const visit = (patch: Map<string, Json>, path: string[]): void => {
    const members = [...patch];
    const remove = members.filter(([, value]) => value === null).map(([key]) => key);
    const put = new Map(members.filter(([, value]) => value !== null && !(value instanceof Map)));
    steps.push(new Map(Object.entries<Json>({ path, remove, put })));
    if (steps.length > MAX_OBJECTS) throw errors.tooComplex('objects in a merge patch', MAX_OBJECTS);
    for (const [key, value] of members) if (value instanceof Map) visit(value, [...path, key]);
  };
  visit(json, [PATCH_ROOT]);
  return jsonText(steps);
}

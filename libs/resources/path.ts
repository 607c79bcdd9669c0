import type { Condition } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import type { PathValues } from './body';
import type { Context } from './context';
import { compare } from './filters';
import type { Resource } from './model';

export function decodeSegment(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    throw errors.invalidParameter('The path is not UTF-8 once decoded', 'Write a percent sign as %25.');
  }
}

/** Commas part a composite key. Where plain ones already give every part, an escaped one belongs to its value. */
export function readId({ name, primaryKey }: Resource, segment: string): PathValues {
  const plain = primaryKey.length === 1 ? [segment] : segment.split(',');
  const parts = plain.length === primaryKey.length ? plain.map(decodeSegment) : decodeSegment(segment).split(',');
  if (parts.length !== primaryKey.length) throw errors.unusableId(name, primaryKey);
  return new Map(primaryKey.map((column, index) => [column, parts[index] ?? '']));
}

export function matching(context: Context, id: PathValues): Condition[] {
  return [...id].map(([column, value]) => compare(context, column, 'eq', value));
}

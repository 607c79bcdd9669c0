import type { Field } from '@rowgate/ast';
import type { DataType } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import type { PlanContext } from './context';
import { DISTANCE_TYPE, planDistance } from './distance';
import type { Expression } from './plan';
import { planPluginCall } from './plugins';
import type { Relation } from './relation';
import { nearest } from './suggest';

const MAX_PATH_STEPS = 100;

export interface ResolvedField {
  readonly value: Expression;
  /** Absent at the end of a JSON path. */
  readonly type?: DataType;
  /** For a vector column that declares them. */
  readonly dimensions?: number;
  /** The type modifier of a table's column. */
  readonly modifier?: number;
}

export function hasField(relation: Relation, name: string): boolean {
  return relation.attributes.has(name) || (relation.table?.computedFields.has(name) ?? false);
}

/** A name with text after it means its stem, unless it is a field's whole name or could be a slip for one. */
export function withoutSuffix({ attributes, table }: Relation, field: Field): Field {
  const { name, stem } = field;
  if (stem === undefined) return field;
  const signAfterStem = (text: string): string | undefined => text.slice(stem.length).trimStart()[0];
  const names = [...attributes.keys(), ...(table?.computedFields.keys() ?? [])];
  const resembles = names.some((other) => other.startsWith(stem) && signAfterStem(other) === signAfterStem(name));
  return resembles ? field : { ...field, name: stem };
}

function visibleNames(context: PlanContext, { attributes, table }: Relation): string[] {
  const names = [...attributes.keys()];
  return table ? names.filter((name) => context.may('read', table, name)) : names;
}

function resolveName(context: PlanContext, relation: Relation, name: string): ResolvedField & { type: DataType } {
  const attribute = relation.attributes.get(name);
  if (attribute) {
    const modifier = relation.table?.columns.get(name)?.modifier ?? -1;
    const dimensions = attribute.type.vector && modifier > 0 ? modifier : undefined;
    return { value: relation.column(name), type: attribute.type, dimensions, modifier };
  }

  const computed = relation.table?.computedFields.get(name);
  if (!computed) throw errors.columnNotFound(relation.name, name, nearest(name, visibleNames(context, relation)));
  context.authorizeCall(computed);
  return { value: { kind: 'computed', relation: relation.wholeRow(), routine: computed }, type: computed.type };
}

function resolvePath(context: PlanContext, relation: Relation, field: Field, compared: boolean): ResolvedField {
  const whole = resolveName(context, relation, field.name);
  const { value, type } = whole;
  const last = field.path.at(-1);
  if (!last) return whole;
  if (field.path.length > MAX_PATH_STEPS) throw errors.tooComplex('steps in a JSON path', MAX_PATH_STEPS);
  context.walk(field.path.length);
  const convert = type.base === 'json' ? compared && !last.asText : type.base !== 'jsonb';
  return { value: { kind: 'json-path', of: value, convert, path: field.path } };
}

/** `compared` says that the value is filtered or sorted by, which `jsonb` allows and `json` does not. */
export function resolveField(context: PlanContext, relation: Relation, field: Field, compared = false): ResolvedField {
  if (field.aggregate) throw errors.misplacedGrouping('An aggregate', 'in a filter of rows', 'Put it in having.');
  const resolved = resolvePath(context, relation, field, compared);
  const { distance } = field;
  if (!distance) return resolved;
  const value =
    'plugin' in distance
      ? planPluginCall(context, 'distances', distance.plugin, { field, ...resolved }, [distance.to])
      : planDistance(field.name, resolved, distance);
  return { value, type: DISTANCE_TYPE };
}

export function showsAsArray({ env }: PlanContext, type: DataType | undefined): boolean {
  return env.vectorArrays === true && type?.vector !== undefined && !type.toJson;
}

/** The value as the answer shows it. */
export function represented({ value, type }: ResolvedField): Expression {
  return type?.toJson ? { kind: 'represent', of: value, routine: type.toJson } : value;
}

/** A path is named after its last key. */
export function defaultName({ name, path }: Field): string {
  return String(path.findLast(({ key }) => typeof key === 'string')?.key ?? name);
}

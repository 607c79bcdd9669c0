import type { Payload } from '@rowgate/ast';
import type { Attribute } from '@rowgate/catalog';
import type { PlanContext } from './context';
import type { CastType, Expression } from './plan';
import type { DatedRows, ValueForm } from './value-form';

// Marks the values whose dates are checked when they are bound. Every order but `iso` is PostgreSQL's own `DateStyle`.

const BUILT_IN_DATES = /^(?:date|timestamp(?:tz)?|(?:date|ts|tstz)(?:multi)?range)$/;

const checksDates = ({ env }: PlanContext): boolean => env.settings.dateOrder === 'iso';

const castsToDates = ({ name }: CastType): boolean => BUILT_IN_DATES.test(name);

function yieldsDates(value: Expression | undefined): boolean {
  if (value?.kind === 'column') return value.relation.attributes.get(value.name)?.type.holdsDates === true;
  if (value?.kind === 'computed') {
    return value.relation.table?.computedFields.get(value.routine.name)?.type.holdsDates === true;
  }
  if (value?.kind === 'cast') return castsToDates(value.type);
  if (value?.kind === 'joined-column') return yieldsDates(value.join.select.outputs[value.index]?.value);
  if (value?.kind !== 'aggregate') return false;
  return value.cast ? castsToDates(value.cast) : value.name !== 'count' && yieldsDates(value.of);
}

/** The form of a value that is read as the attribute's type. */
export function withDates(
  context: PlanContext,
  attribute: Attribute,
  of: ValueForm | undefined,
): ValueForm | undefined {
  return checksDates(context) && attribute.type.holdsDates ? { kind: 'dates', name: attribute.name, of } : of;
}

/** The form of a value that is compared with an expression. */
export function withComparedDates(
  context: PlanContext,
  name: string,
  value: Expression,
  of: ValueForm | undefined,
): ValueForm | undefined {
  return checksDates(context) && yieldsDates(value) ? { kind: 'dates', name, of } : of;
}

/** Undefined when the body has nothing to check. */
export function datedRows(
  context: PlanContext,
  { shape, cells, textual }: Payload,
  attributes: readonly Attribute[],
): DatedRows | undefined {
  // Cells cannot be searched by key, so they are spared the walk for the dates that a spreadsheet's reader has settled.
  const isOpen = ({ type }: Attribute): boolean =>
    type.holdsDates === true && !(cells && textual && type.category === 'D');
  const keys = checksDates(context) ? attributes.filter(isOpen).map(({ name }) => name) : [];
  return keys.length > 0 ? { kind: 'dated-rows', keys, shape, cells } : undefined;
}

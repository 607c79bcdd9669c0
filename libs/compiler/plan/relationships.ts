import type { Link } from '@rowgate/ast';
import type { KeyRelationship, Relationship, Table } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import { showsKeys } from '../visibility';
import type { PlanContext } from './context';
import type { Relation } from './relation';
import { nearest } from './suggest';

export function isToOne(relationship: Relationship): boolean {
  if (relationship.kind === 'computed') return relationship.toOne;
  return relationship.kind === 'many-to-one' || relationship.kind === 'one-to-one';
}

/** The one column of a relationship on this side (0) or on the other (1). Composite keys have no such name. */
function soleColumn({ columns }: KeyRelationship, side: 0 | 1): string | undefined {
  return columns.length === 1 ? columns[0]?.[side] : undefined;
}

/** Views repeat their tables' keys, so a bare key name means the table alone. */
function leadsToView({ target }: Relationship): boolean {
  return target.kind === 'view' || target.kind === 'materialized view';
}

/** In a self-reference, the key's column leads to the parent and the table's name to the children. */
function matchesSelf(relationship: KeyRelationship, { target, hint }: Link): boolean {
  if (relationship.holdsKey) return hint === undefined && target === soleColumn(relationship, 0);
  return target === relationship.target.name && (hint === undefined || hint === soleColumn(relationship, 1));
}

function matches(table: Table, relationship: Relationship, embed: Link): boolean {
  const { target, hint } = embed;
  if (relationship.kind === 'computed') return relationship.routine.name === target;
  const named = relationship.target.name === target;
  if (relationship.kind === 'many-to-many') {
    return named && (hint === undefined ? relationship.target !== table : hint === relationship.junction.name);
  }
  if (relationship.target === table) return matchesSelf(relationship, embed);

  const keyNames = [relationship.constraint, soleColumn(relationship, 0)];
  if (hint === undefined) return named || (keyNames.includes(target) && !leadsToView(relationship));
  return named && [...keyNames, soleColumn(relationship, 1)].includes(hint);
}

/** `customer(...)` for the foreign key on `customer_id`. */
function matchesColumnStem(relationship: Relationship, { target, hint }: Link): boolean {
  if (relationship.kind === 'computed' || relationship.kind === 'many-to-many' || hint !== undefined) return false;
  return relationship.holdsKey && soleColumn(relationship, 0) === `${target}_id` && !leadsToView(relationship);
}

function describe(relationship: Relationship): { path: string; spelling: string } {
  const { target } = relationship;
  if (relationship.kind === 'computed') {
    return { path: `the function ${relationship.routine.name}`, spelling: relationship.routine.name };
  }
  if (relationship.kind === 'many-to-many') {
    const { junction, constraints } = relationship;
    return { path: `${junction.name}, by ${constraints.join(' and ')}`, spelling: `${target.name}!${junction.name}` };
  }
  const pairs = relationship.columns.map(
    ([here, there, period]) => `${here} ${period ? '&&' : '='} ${target.name}.${there}`,
  );
  return {
    path: `${relationship.constraint}: ${pairs.join(', ')}`,
    spelling: `${target.name}!${relationship.constraint}`,
  };
}

function readable(context: PlanContext, relationship: Relationship): boolean {
  if (relationship.kind === 'many-to-many' && !context.may('read', relationship.junction)) return false;
  return context.may('read', relationship.target);
}

/** The rows of a write may have fewer columns than their table shows. */
function hasKey({ partial, attributes }: Relation, relationship: Relationship): boolean {
  return !partial || relationship.kind === 'computed' || relationship.columns.every(([here]) => attributes.has(here));
}

export function findRelationship(
  context: PlanContext,
  parent: Relation,
  embed: Link,
  readsParent = true,
): Relationship {
  const { table } = parent;
  if (!table) throw errors.relationshipNotFound(parent.name, embed.target, embed.hint);
  const all = table.relationships.filter(
    (one) =>
      (one.kind === 'computed' || one.target.schema === context.schema) &&
      showsKeys(context.env.access, table, one) &&
      (!readsParent || hasKey(parent, one)),
  );

  let found = all.filter((relationship) => matches(table, relationship, embed));
  const computed = found.filter(({ kind }) => kind === 'computed');
  if (computed.length > 0) found = computed;
  if (found.length === 0) found = all.filter((relationship) => matchesColumnStem(relationship, embed));

  const [first] = found;
  if (first && found.length === 1) return first;
  if (!first) {
    const names = all
      .filter((relationship) => readable(context, relationship))
      .map((relationship) => (relationship.kind === 'computed' ? relationship.routine : relationship.target).name);
    throw errors.relationshipNotFound(table.name, embed.target, embed.hint, nearest(embed.target, names));
  }

  context.authorize('read', first.target);
  const shown = found.filter((relationship) => readable(context, relationship));
  const choices = shown.map((relationship) => ({
    cardinality: relationship.kind,
    embedding: `${table.name} with ${relationship.target.name}`,
    relationship: describe(relationship).path,
  }));
  throw errors.ambiguousRelationship(
    table.name,
    embed.target,
    choices,
    shown.map((one) => describe(one).spelling),
  );
}

import type { ChildRows } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import type { PlanContext } from './context';
import type { ChildInsertPlan } from './plan';
import type { Relation } from './relation';
import { findRelationship } from './relationships';
import { planPayload, planTarget, writtenColumn } from './write-payload';

function planChild(context: PlanContext, parent: Relation, child: ChildRows, depth: number): ChildInsertPlan {
  const { maxEmbedDepth } = context.env;
  if (maxEmbedDepth !== null && depth > maxEmbedDepth) throw errors.embedTooDeep(maxEmbedDepth);
  const relationship = findRelationship(context, parent, child, false);
  if (relationship.kind === 'computed' || relationship.kind === 'many-to-many' || relationship.holdsKey) {
    throw errors.notChildRows(parent.name, child.target);
  }
  const table = relationship.target;
  const base = planTarget(context, 'create', table);
  if (!table.insertable) throw errors.notWritable('insert', table.name);

  const payload = planPayload(context, 'create', table, child.payload);
  const preset = [...payload.presets.keys()].map((column) => column.name);
  const inherited = relationship.columns
    // A child may last for a part of its parent's period.
    .filter(([, name, period]) => !preset.includes(name) && !(period && child.payload.columns.includes(name)))
    .map(([from, name]) => {
      if (child.payload.columns.includes(name)) throw errors.inheritedColumnGiven(table.name, name);
      return { column: writtenColumn(context, 'create', table, name), from: parent.column(from).name };
    });
  return {
    ...base,
    kind: 'insert',
    payload,
    parents: child.parents,
    inherited,
    children: planChildren(context, base.written, child.children, depth + 1),
  };
}

/** The parents' keys go to the children alone, so a permission map needs no `read` for them. */
export function planChildren(
  context: PlanContext,
  parent: Relation,
  children: readonly ChildRows[],
  depth = 1,
): ChildInsertPlan[] {
  return children.map((child) => planChild(context, parent, child, depth));
}

import type { ChildRows, Link, Operation, Selection } from '@rowgate/ast';
import { planOperation } from './plan';
import { type Environment, PlanContext } from './plan/context';
import type { Relation } from './plan/relation';
import { findRelationship, isToOne } from './plan/relationships';

/** Which table stands behind a selection, and behind each of its embeds. */
export interface Outline {
  /** Absent when a function returns rows of no table. */
  readonly table?: string;
  readonly primaryKey: readonly string[];
  /** What `*` stands for. */
  readonly columns: readonly string[];
  /** Those that the caller may read. */
  readonly readable: readonly string[];
  /** By the place of the embed among the selection's items. */
  readonly embeds: ReadonlyMap<number, Outline & { readonly toOne: boolean }>;
}

/** The table that a payload goes to, and those of its child rows in their order. */
export interface WriteOutline {
  readonly table: string;
  readonly children: readonly WriteOutline[];
}

export interface OperationOutline {
  /** Absent when no rows are returned. */
  readonly rows?: Outline;
  readonly write?: WriteOutline;
}

function reach(
  context: PlanContext,
  parent: Relation,
  link: Link,
): { relation: Relation; toOne: boolean; called: boolean } {
  const relationship = findRelationship(context, parent, link);
  const table = relationship.target;
  return {
    relation: context.relation(table.name, { kind: 'table', table }, table.columns, table),
    toOne: isToOne(relationship),
    called: relationship.kind === 'computed',
  };
}

/** `called` rows come from a function, which hands them over whole, whatever the grants on their table. */
function outlineRows(context: PlanContext, relation: Relation, { items }: Selection, called: boolean): Outline {
  const { table, attributes } = relation;
  const embeds = items.flatMap((item, index) => {
    if (item.kind !== 'embed') return [];
    const target = reach(context, relation, item);
    return [
      [
        index,
        { ...outlineRows(context, target.relation, item.selection, target.called), toOne: target.toOne },
      ] as const,
    ];
  });
  const columns = [...attributes.keys()];
  const readable = table && !called ? columns.filter((name) => context.may('read', table, name)) : columns;
  return {
    table: table?.name,
    primaryKey: table ? context.primaryKey(table) : [],
    columns,
    readable,
    embeds: new Map(embeds),
  };
}

function outlineWrite(context: PlanContext, relation: Relation, children: readonly ChildRows[] = []): WriteOutline {
  return {
    table: relation.name,
    children: children.map((child) => outlineWrite(context, reach(context, relation, child).relation, child.children)),
  };
}

/** For code that works on an operation's rows outside the database. The operation must be one that compiles. */
export function outline(operation: Operation, env: Environment): OperationOutline {
  const context = new PlanContext(env, operation.schema);
  const { select, action, content } = planOperation(context, operation);
  const children = operation.kind === 'insert' ? operation.children : undefined;
  return {
    rows:
      select && content === 'rows'
        ? outlineRows(context, select.from[0], operation.selection, action?.kind === 'call')
        : undefined,
    write: action && action.kind !== 'call' ? outlineWrite(context, action.written, children) : undefined,
  };
}

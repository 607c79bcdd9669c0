import type { Link } from '@rowgate/ast';
import type { ColumnPair } from '@rowgate/catalog';
import { errors } from '@rowgate/errors';
import pluralize from 'pluralize';
import type { Resource, Resources } from './model';

/** A way from a row to related ones, for a nested route or for `expand`. */
export interface Association {
  /** The first is the usual one. The last is its own, whatever other ways lead to the same table. */
  readonly names: readonly string[];
  readonly target: Resource;
  readonly toOne: boolean;
  readonly there: Link;
  readonly back: Link;
  /** The foreign key's columns, each with the one it refers to, and the side that has them. */
  readonly key?: { readonly held: 'here' | 'there'; readonly columns: readonly ColumnPair[] };
}

const spellings = (name: string): string[] => [name, pluralize.singular(name), pluralize.plural(name)];

/** The foreign keys from one table to another, seen from each end. */
function foreignKeys(child: Resource, parent: Resource): { up: Association; down: Association }[] {
  return child.embeds.flatMap(({ table, kind, heldKey }) => {
    if (!heldKey || table !== parent.name) return [];
    const { constraint, columns } = heldKey;
    const column = columns.length === 1 ? columns[0]?.[0] : undefined;
    // A self-reference is told by its column, since the key's name fits both ways.
    const own = child === parent ? column : undefined;
    const up = own === undefined ? { target: parent.name, hint: constraint } : { target: own };
    const down = { target: child.name, hint: own ?? constraint };
    const stem = column?.endsWith('_id') ? [column.slice(0, -'_id'.length)] : [];
    const single = pluralize.singular(parent.name);
    const upNames = own === undefined ? [single, ...stem, ...spellings(parent.name)] : [...stem, own];
    return {
      up: {
        names: [...upNames, `${parent.name}!${constraint}`],
        target: parent,
        toOne: kind !== 'one-to-many',
        there: up,
        back: down,
        key: { held: 'here', columns },
      },
      down: {
        names: [...spellings(child.name), `${child.name}!${column ?? constraint}`],
        target: child,
        toOne: kind === 'one-to-one',
        there: down,
        back: up,
        key: { held: 'there', columns },
      },
    };
  });
}

function findAssociations(resources: Resources, resource: Resource): Association[] {
  return [...new Set(resource.embeds.map(({ table }) => table))].flatMap((name) => {
    const target = resources.get(name);
    if (!target) return [];
    const direct = [
      ...foreignKeys(resource, target).map(({ up }) => up),
      ...foreignKeys(target, resource).map(({ down }) => down),
    ];
    const joined = resource.embeds.some(({ table, kind }) => table === name && kind === 'many-to-many');
    if (direct.length > 0 || !joined) return direct;
    return [{ names: spellings(name), target, toOne: false, there: { target: name }, back: { target: resource.name } }];
  });
}

const known = new WeakMap<Resource, readonly Association[]>();

export function associationsOf(resources: Resources, resource: Resource): readonly Association[] {
  const associations = known.get(resource) ?? findAssociations(resources, resource);
  known.set(resource, associations);
  return associations;
}

export function findAssociation(resources: Resources, resource: Resource, name: string): Association | undefined {
  const found = associationsOf(resources, resource).filter(({ names }) => names.includes(name));
  if (found.length <= 1) return found[0];
  const choices = found.map(({ names }) => names.at(-1) ?? name);
  throw errors.ambiguousRelationship(resource.name, name, [], choices).with({ details: null });
}

/** One of the rows that a join table's primary key refers to. */
export interface JoinSide {
  readonly association: Association;
  readonly column: string;
  readonly referenced: string;
}

/** In the order of the primary key. Empty unless it has several columns and each is a foreign key. */
export function joinSides(resources: Resources, resource: Resource): JoinSide[] {
  const sides = resource.primaryKey.flatMap((column) => {
    const association = associationsOf(resources, resource).find(
      ({ key }) => key?.held === 'here' && key.columns.length === 1 && key.columns[0]?.[0] === column,
    );
    const referenced = association?.key?.columns[0]?.[1];
    return association && referenced !== undefined ? [{ association, column, referenced }] : [];
  });
  return sides.length > 1 && sides.length === resource.primaryKey.length ? sides : [];
}

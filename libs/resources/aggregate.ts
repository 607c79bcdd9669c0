import { AGGREGATES, type Query, type Selection } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { type Context, fieldOf, OBJECT } from './context';
import type { Resource } from './model';
import { type Grammar, readParameters } from './parameters';
import { conditions } from './selection';

export const AGGREGATE_PATHS = ['aggregate', '_aggregate'];

const GRAMMAR: Grammar = { words: ['fn', 'column', 'search', 'search_columns'], filters: 'read' };

export function aggregateRows(context: Context, resource: Resource): Query {
  const parameters = readParameters(context, resource, GRAMMAR);
  const { fn = 'count', column } = parameters.words;
  const aggregate = AGGREGATES.find((name) => name === fn);
  if (!aggregate) throw errors.invalidParameter(`"${fn}" is no aggregate`, `Use ${AGGREGATES.join(', ')}.`);
  if (aggregate !== 'count' && column === undefined) {
    throw errors.invalidParameter(`"${aggregate}" needs a column`, 'Name it in the "column" parameter.');
  }
  const selection: Selection = {
    items: [{ kind: 'aggregate', aggregate, field: column === undefined ? undefined : fieldOf(column) }],
    where: conditions(context, resource, parameters),
    order: [],
  };
  return context.query({ kind: 'read', ...context.target(resource.name, selection, OBJECT) });
}

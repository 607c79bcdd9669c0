import { type Condition, type Embed, EVERYTHING, type Field, type SelectItem } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import { findAssociation } from './associations';
import { type Context, fieldOf, mayRead } from './context';
import type { Resource } from './model';
import type { Parameters } from './parameters';

export const fieldList = (text: string): Field[] => [...new Set(text.split(',').map((one) => one.trim()))].map(fieldOf);

/** The columns that the request names, in any of the three spellings. */
export function namedColumns({ words }: Parameters): string | undefined {
  const [first, second] = [words.fields, words.select, words.returning].filter((text) => text !== undefined);
  if (second !== undefined) throw errors.invalidParameter('Give only one of fields, select and returning');
  return first === '*' ? undefined : first;
}

function expansions({ options: { resources, limits } }: Context, resource: Resource, text: string): Embed[] {
  const names = new Set(text.split(',').map((item) => item.trim().replace(/^nested:/, '')));
  if (names.size > limits.embeds) throw errors.tooComplex('embeds', limits.embeds);
  return [...names].map((name) => {
    const link = findAssociation(resources, resource, name)?.there ?? { target: name };
    return { kind: 'embed', ...link, alias: name.split('!')[0], inner: false, spread: false, selection: EVERYTHING };
  });
}

export function selectItems(context: Context, resource: Resource, parameters: Parameters): SelectItem[] {
  const { distinct, expand } = parameters.words;
  const named = namedColumns(parameters) ?? distinct;
  const own =
    named === undefined ? EVERYTHING.items : fieldList(named).map((field): SelectItem => ({ kind: 'field', field }));
  return [...own, ...(expand === undefined ? [] : expansions(context, resource, expand))];
}

function textColumns(resource: Resource): Field[] {
  return resource.columns.flatMap(({ name, type }) =>
    type.category === 'S' && mayRead(resource, name) ? [fieldOf(name)] : [],
  );
}

/** The filters, and the search. An empty search, as from an empty box, asks for nothing. */
export function conditions({ values }: Context, resource: Resource, { words, where }: Parameters): Condition[] {
  const { search, search_columns: named } = words;
  if (search === undefined && named !== undefined) throw errors.invalidParameter('"search_columns" needs "search"');
  if (search === undefined || search.trim() === '') return where;
  const [field, ...others] = named === undefined ? textColumns(resource) : fieldList(named);
  if (!field) {
    throw errors.invalidParameter(`"${resource.name}" has no text column to search`, 'Name some in search_columns.');
  }
  return [...where, { kind: 'search', field, others, syntax: 'websearch', value: values.add(search) }];
}

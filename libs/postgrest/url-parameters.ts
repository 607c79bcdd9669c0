import { EVERYTHING, type QueryLimits, readCursor, type Selection, type Values } from '@rowgate/ast';
import { errors } from '@rowgate/errors';
import type { OperatorRegistry } from '@rowgate/operators';
import { parseDistinct } from './grammar/distinct';
import { FilterParser, looksLikeFilter } from './grammar/filter';
import { parseNames } from './grammar/names';
import { parseOrder } from './grammar/order';
import { parseParameterKey } from './grammar/parameter-key';
import { PluginParser } from './grammar/plugins';
import { SelectParser } from './grammar/select';
import type { Parameter } from './query-string';
import { addLimit, addOffset, addRangeHeader } from './row-range';
import { SelectionDraft } from './selection-draft';

export interface UrlContext {
  readonly values: Values;
  readonly limits: QueryLimits;
  readonly legacyTargetNames: boolean;
  /** A function is called by GET, so a parameter that is no filter is an argument. */
  readonly takesArguments: boolean;
  readonly writes: boolean;
  readonly rangeHeader?: string;
  readonly declares?: (name: string) => boolean;
  readonly operators?: OperatorRegistry;
  readonly hasParameter?: (name: string) => boolean;
}

export interface UrlParameters {
  readonly selection: Selection;
  readonly columns?: readonly string[];
  readonly onConflict?: readonly string[];
  readonly arguments: readonly Parameter[];
  /** Aliases of the embeds that were called by their target instead. */
  readonly legacyNames: readonly string[];
}

const SHAPES_ROWS = /(?:^|\.)(?:order|limit|offset|and|or)$/;

const EXTENSION = /(?:^|\.)(distinct|having|cursor)$/;

/**
 * Which of Rowgate's own instructions a parameter is. PostgREST has none of them, so whatever it would understand keeps
 * its meaning: a filter, and any use of a name that the target declares.
 */
function extensionOf(name: string, value: string, { declares }: UrlContext): string | undefined {
  const extension = EXTENSION.exec(name)?.[1];
  return extension === undefined || looksLikeFilter(value) || (declares?.(name) === true && extension === name)
    ? undefined
    : extension;
}

/** PostgREST knows no plugin, so a plugin's operator makes a filter only under a name that no parameter has. */
function isArgument(name: string, value: string, { hasParameter }: UrlContext, plugins: PluginParser): boolean {
  if (SHAPES_ROWS.test(name) || looksLikeFilter(value)) return false;
  return !plugins.looksLikeFilter(value) || hasParameter?.(name) !== false;
}

/** Sorts a URL's parameters into a selection tree and the few that stand beside it. */
export function parseUrlParameters(parameters: readonly Parameter[], context: UrlContext): UrlParameters {
  const selects = parameters.filter(([name, value]) => name === 'select' && value).map(([, value]) => value);
  const plugins = new PluginParser(context.values, context.operators);
  const root = new SelectionDraft(
    selects.length === 0 ? EVERYTHING.items : new SelectParser(context.limits.embeds, plugins).parse(selects.join(',')),
  );
  const filters = new FilterParser(context.values, context.limits, plugins);
  const callArguments: Parameter[] = [];
  const legacyNames: string[] = [];
  const onLegacyName = context.legacyTargetNames ? (_: string, alias: string) => legacyNames.push(alias) : undefined;
  let columns: string[] | undefined;
  let onConflict: string[] | undefined;

  for (const [name, value] of parameters) {
    if (name === 'select') continue;
    const extension = value === null ? undefined : extensionOf(name, value, context);
    if (value === null) {
      // On a read this is a cache buster. On a write it may be half a filter, and ignoring it would widen the write.
      if (context.writes) throw errors.syntax(name, name, name.length, '"=" and a value');
    } else if (name === 'columns') {
      (columns ??= []).push(...parseNames(name, value));
    } else if (name === 'on_conflict') {
      (onConflict ??= []).push(...parseNames(name, value));
    } else if (extension !== undefined) {
      const draft = root.descendant(parseParameterKey(name).embeds, onLegacyName);
      if (extension === 'having') (draft.having ??= []).push(filters.parseHaving(name, value));
      else if (extension === 'distinct') draft.distinct = parseDistinct(name, value);
      else draft.cursor = readCursor(value, context.values);
    } else if (context.takesArguments && isArgument(name, value, context, plugins)) {
      callArguments.push([name, value]);
    } else {
      applyParameter(name, value, root, { filters, plugins }, onLegacyName);
    }
  }

  if (context.rangeHeader !== undefined) addRangeHeader(root.range, context.rangeHeader);
  return { selection: root.finish(context.values), columns, onConflict, arguments: callArguments, legacyNames };
}

function applyParameter(
  name: string,
  value: string,
  root: SelectionDraft,
  { filters, plugins }: { filters: FilterParser; plugins: PluginParser },
  onLegacyName: ((target: string, alias: string) => void) | undefined,
): void {
  const key = parseParameterKey(name);
  const draft = root.descendant(key.embeds, onLegacyName);
  switch (key.kind) {
    case 'filter':
      draft.where.push(filters.parseFilter(name, key.field, value));
      return;
    case 'and':
    case 'or':
      draft.where.push(filters.parseLogic(name, key.kind, key.negated, value));
      return;
    case 'order':
      if (value !== '') draft.order.push(...parseOrder(name, value, plugins));
      return;
    case 'limit':
      if (value !== '') addLimit(draft.range, name, value);
      return;
    case 'offset':
      if (value !== '') addOffset(draft.range, name, value);
      return;
  }
}

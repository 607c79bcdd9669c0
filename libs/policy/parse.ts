import { hash } from 'node:crypto';
import { DEFAULT_QUERY_LIMITS, Values } from '@rowgate/ast';
import { type Preset, TABLE_ACTIONS, type TableAction } from '@rowgate/compiler';
import { type DocumentNode, ParseContext, parseDocument } from '@rowgate/json-query';
import { operandOf, parseFilter } from './filter';
import type { ColumnRule, Policy, Requirements, TableRule } from './model';
import type { Operators } from './operators';
import type { PolicyDocument } from './text';
import { variablesIn } from './variables';

const REQUIREMENT_KEYS = ['require_any_role', 'require_scopes'];
const RULE_KEYS = [
  ...['operations', 'denied_operations', ...REQUIREMENT_KEYS],
  ...['read_columns', 'write_columns', 'returning_columns'],
  ...['filter', 'set', 'set_on_create', 'set_on_update'],
];

const names = (node: DocumentNode): string[] => node.items().map((item) => item.name());
const actions = (node: DocumentNode | undefined): TableAction[] =>
  node?.items().map((item) => item.oneOf(TABLE_ACTIONS)) ?? [];

function parseRequirements(node: DocumentNode): Requirements {
  const [roles, scopes] = REQUIREMENT_KEYS.map((key) => node.optional(key));
  if (roles?.items().length === 0) roles.fail('expected at least one role');
  return { roles: roles && names(roles), scopes: scopes ? names(scopes) : [] };
}

function parseColumns(node: DocumentNode | undefined): ColumnRule[] {
  if (!node) return [];
  if (typeof node.json === 'string')
    return node.oneOf(['any', 'deny_all']) === 'any' ? [] : [{ kind: 'only', names: [] }];
  const [first, second] = node.only(['only', 'except']).entries();
  if (!first || second) return node.fail('expected either only or except');
  return [{ kind: first[0] === 'only' ? 'only' : 'except', names: names(first[1]) }];
}

/** A column that only the other action presets is not the caller's to write in this one either. */
function presetElsewhere(own: ReadonlyMap<string, unknown>, other: ReadonlyMap<string, unknown>): ColumnRule[] {
  const columns = [...other.keys()].filter((column) => !own.has(column));
  return columns.length === 0 ? [] : [{ kind: 'except', names: columns }];
}

function parseRule(context: ParseContext, node: DocumentNode): TableRule {
  node.only(RULE_KEYS);
  const denied = actions(node.optional('denied_operations'));
  const read = parseColumns(node.optional('read_columns'));
  // Unless it is told otherwise, a write cannot name a hidden column, and so cannot learn that there is one.
  const write = parseColumns(node.optional('write_columns') ?? node.optional('read_columns'));
  const filter = node.optional('filter');
  const setOn = (key: string): Map<string, DocumentNode> =>
    new Map(['set', key].flatMap((one) => node.optional(one)?.entries() ?? []));
  const [create, update] = [setOn('set_on_create'), setOn('set_on_update')];
  const presets = (set: typeof create): Preset[] =>
    [...set].map(([column, value]) => [column, context.values.add(operandOf(value))]);
  const variables = (set: typeof create): string[] => [...set.values()].flatMap(({ json }) => variablesIn(json));
  return {
    ...parseRequirements(node),
    path: node.path,
    operations: actions(node.required('operations')).filter((action) => !denied.includes(action)),
    columns: {
      read,
      return: [...read, ...parseColumns(node.optional('returning_columns'))],
      create: [...write, ...presetElsewhere(create, update)],
      update: [...write, ...presetElsewhere(update, create)],
    },
    filter: filter ? parseFilter(context, filter) : [],
    presets: { create: presets(create), update: presets(update) },
    variables: { filter: variablesIn(filter?.json ?? null), create: variables(create), update: variables(update) },
  };
}

/** Refuses unknown keys, since a misspelt one would leave something open. */
export function parsePolicy(document: PolicyDocument, operators: Operators): Policy {
  const text = JSON.stringify(document);
  const root = parseDocument(text).only(['default_decision', 'tables', 'functions']);
  const values = new Values();
  const rulesOf = (node: DocumentNode): TableRule[] =>
    (Array.isArray(node.json) ? node.items() : [node]).map((rule) =>
      parseRule(new ParseContext(DEFAULT_QUERY_LIMITS, values, operators), rule),
    );
  const entries = (key: string): [string, DocumentNode][] => root.optional(key)?.entries() ?? [];
  return {
    id: hash('sha256', text, 'base64url'),
    allowsUnlisted: root.optional('default_decision')?.oneOf(['deny', 'allow']) === 'allow',
    tables: new Map(entries('tables').map(([name, node]) => [name, rulesOf(node)])),
    functions: new Map(
      entries('functions').map(([name, node]) => [name, parseRequirements(node.only(REQUIREMENT_KEYS))]),
    ),
    values: values.list,
  };
}

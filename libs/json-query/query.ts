import {
  type Call,
  type Operation,
  type Query,
  type QueryLimits,
  type Read,
  type Selection,
  Values,
} from '@rowgate/ast';
import type { OperatorRegistry } from '@rowgate/operators';
import type { Paced } from '@rowgate/parsing';
import { parseArguments } from './arguments';
import { DocumentNode } from './document-node';
import { withGroup } from './group';
import { Joins } from './joins';
import { COMMON_META, type MetaHeaders, parseAnswer, parseHeaders, parseRunOptions, type Wishes } from './meta';
import { ParseContext } from './parse-context';
import { fieldOperators } from './plugins';
import { parseSelection, SELECTION_KEYS } from './selection';
import { parseDelete, parseInsert, parsePut, type Parts, parseUpdate, parseUpsert } from './writes';

/** What a document means depends on the request that carries it. */
export interface DocumentOptions {
  readonly limits: QueryLimits;
  readonly operators: OperatorRegistry;
  /** The caller may see plans whatever the settings say. */
  readonly trusted: boolean;
  /** The schema that a `schema` field means, or that the request picks without one. */
  schemaOf(name: string | undefined): string;
  wishes(headers: MetaHeaders): Wishes;
}

export interface ParsedQuery {
  readonly query: Query;
  /** The rows of a bulk update, to check once the primary key is known. */
  readonly keyedRows?: DocumentNode;
}

interface OperationType {
  readonly fields: readonly string[];
  readonly meta: readonly string[];
  readonly parse: (parts: Parts) => Operation | Paced<Operation>;
}

/** An empty `select` means every column. Only in an embed is there a use for none. */
function parseRoot(context: ParseContext, node: DocumentNode, joins: Joins): Selection {
  const selection = parseSelection(context, node, joins);
  if (node.optional('select')?.items().length !== 0) return selection;
  return { ...selection, items: [{ kind: 'all' }, ...selection.items] };
}

function parseRead({ context, node, base }: Parts): Read {
  return { ...base, kind: 'read', selection: withGroup(context, base.selection, node.optional('group')) };
}

function* parseCall({ context, node, base }: Parts): Paced<Call> {
  const readOnly = node.optional('httpMethod')?.oneOf(['GET', 'POST']) === 'GET';
  return { ...base, kind: 'call', arguments: yield* parseArguments(node, context.values), readOnly, countsRows: false };
}

const WRITE = ['from', 'join', 'select'];
const INSERT_META = ['missing', 'columns'];

const TYPES = {
  query: { fields: ['from', ...SELECTION_KEYS, 'group'], meta: ['head', 'explain'], parse: parseRead },
  insert: { fields: [...WRITE, 'values', 'with'], meta: INSERT_META, parse: parseInsert },
  update: { fields: [...WRITE, 'where', 'values', 'increment', 'merge'], meta: ['maxAffected'], parse: parseUpdate },
  delete: { fields: [...WRITE, 'where'], meta: ['maxAffected'], parse: parseDelete },
  upsert: { fields: [...WRITE, 'values', 'onConflict', 'ignoreDuplicates'], meta: INSERT_META, parse: parseUpsert },
  put: { fields: [...WRITE, 'values'], meta: [], parse: parsePut },
  rpc: {
    fields: [
      'function',
      'args',
      'httpMethod',
      'paramsType',
      'inputType',
      ...SELECTION_KEYS.filter((key) => key !== 'join'),
    ],
    meta: [],
    parse: parseCall,
  },
} as const satisfies Record<string, OperationType>;

export const OPERATION_TYPES = Object.keys(TYPES) as (keyof typeof TYPES)[];

/** Reads one operation of any type. */
export function* parseQuery(node: DocumentNode, options: DocumentOptions): Paced<ParsedQuery> {
  const type = node.optional('type')?.oneOf(OPERATION_TYPES) ?? 'query';
  const { fields, meta: ownMeta, parse }: OperationType = TYPES[type];
  node.only(['type', 'schema', ...fields, '$meta']);
  const meta = node.optional('$meta') ?? new DocumentNode(new Map(), '$meta', node);
  const { known, custom } = parseHeaders(meta.only([...COMMON_META, ...ownMeta]));
  const wishes = options.wishes(known);

  const context = new ParseContext(options.limits, new Values(), fieldOperators(options.operators));
  const joins = new Joins(node.optional('join'));
  const wantsRows = type === 'query' || type === 'rpc' || node.optional('select') !== undefined;
  const base = {
    schema: options.schemaOf(node.optional('schema')?.name()),
    name: node.required(type === 'rpc' ? 'function' : 'from').name(),
    selection: parseRoot(context, node, joins),
    answer: parseAnswer(meta, wishes, wantsRows ? 'rows' : wishes.writeContent, options.trusted),
  };
  const missing = meta.optional('missing')?.oneOf(['null', 'default']);
  const missingDefault = missing === undefined ? wishes.missingDefault : missing === 'default';
  const parsing = parse({ context, node, meta, joins, base, missingDefault });
  const operation = 'kind' in parsing ? parsing : yield* parsing;
  return {
    query: { operation, values: context.values.list, options: parseRunOptions(meta, wishes, custom) },
    keyedRows: operation.kind === 'update' && operation.byKey ? node.required('values') : undefined,
  };
}

import { type Answer, type Field, type Format, type Operation, type Query, type Selection, Values } from '@rowgate/ast';
import { maxAffected, parsePrefer, PluginParser, type Preferences } from '@rowgate/postgrest';
import type { Resource, ResourceOptions, ResourceRequest } from './model';

export const ARRAY: Format = { kind: 'array', stripNulls: false };
export const OBJECT: Format = { kind: 'object', stripNulls: false, plain: true };

export const fieldOf = (name: string): Field => ({ name, path: [] });

export const mayRead = ({ columns }: Resource, name: string): boolean =>
  columns.some((column) => column.name === name && column.actions.includes('read'));

type Target = Pick<Operation, 'schema' | 'name' | 'selection' | 'answer'>;

/** The state of parsing one request. */
export class Context {
  readonly values = new Values();
  readonly preferences: Preferences;
  readonly plugins: PluginParser;

  constructor(
    readonly request: ResourceRequest,
    readonly options: ResourceOptions,
  ) {
    this.preferences = parsePrefer(request.headers.prefer);
    this.plugins = new PluginParser(this.values, options.operators);
  }

  target(name: string, selection: Selection, format: Format, answer?: Partial<Answer>): Target {
    return { schema: this.options.schema, name, selection, answer: { formats: [format], content: 'rows', ...answer } };
  }

  query(operation: Operation, mustExist?: true): Query {
    const { preferences } = this;
    const options = { timezone: preferences.timezone, end: preferences.tx, maxAffected: maxAffected(preferences) };
    const cardinality = operation.answer.formats[0] === OBJECT ? 'maybe' : undefined;
    return { operation, values: this.values.list, options: { ...options, cardinality, mustExist } };
  }
}

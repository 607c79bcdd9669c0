import type { QueryLimits } from '@rowgate/ast';
import type { DataType, KeyRelationship, Relationship } from '@rowgate/catalog';
import type { OperatorRegistry } from '@rowgate/operators';

/** A table as its caller sees it. The parser knows no more, so neither a route nor an error can tell of the rest. */
export interface Resource {
  readonly name: string;
  readonly primaryKey: readonly string[];
  readonly columns: readonly { readonly name: string; readonly type: DataType; readonly actions: readonly string[] }[];
  readonly embeds: readonly {
    readonly table: string;
    readonly kind: Relationship['kind'];
    readonly heldKey?: Pick<KeyRelationship, 'constraint' | 'columns'>;
  }[];
}

export type Resources = ReadonlyMap<string, Resource>;

export interface ResourceSettings {
  /** The rows in a page of a resource route. */
  readonly limit: { readonly default: number; readonly max: number };
  readonly allowPrimaryKeysInInput: boolean;
}

export interface ResourceRequest {
  readonly method: string;
  /** What follows `/api/`, as it was sent. */
  readonly path: string;
  readonly queryString: string;
  readonly headers: Readonly<Partial<Record<'content-type' | 'prefer' | 'x-upsert' | 'x-on-conflict', string>>>;
  /** Without it, the query is only good for asking whether the caller has the right to send one. */
  readonly body: Buffer | undefined;
}

export interface ResourceOptions {
  readonly schema: string;
  readonly resources: Resources;
  readonly settings: ResourceSettings;
  readonly limits: QueryLimits;
  readonly operators: OperatorRegistry;
  readonly mayExplain: boolean;
}

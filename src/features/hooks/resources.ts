import { IncomingMessage } from 'node:http';
import { Socket } from 'node:net';
import type { Access } from '@rowgate/compiler';
import type { Declarations, DeclaredResource, HookContext, Where } from '@rowgate/hooks';
import { parseQueryString } from '@rowgate/postgrest';
import type { QueryContext } from '@engine/caller';
import { declaredAccess } from './declared-access';

/** A URL parameter that belongs to a resource. */
export interface OwnParameter {
  readonly table: string;
  readonly name: string;
  readonly value: string;
}

/** The resources that a host application has declared. */
export class Resources {
  readonly access: Access | undefined;
  private readonly byName: ReadonlyMap<string, DeclaredResource>;
  private readonly parameters = new WeakMap<QueryContext, OwnParameter[]>();
  private readonly scopes = new WeakMap<QueryContext, Map<string, Promise<Where | undefined>>>();
  private readonly emptyRequests = new WeakMap<QueryContext, IncomingMessage>();

  constructor({ resources, exclusive }: Declarations) {
    this.byName = new Map(resources.map((resource) => [resource.name, resource]));
    this.access = declaredAccess(this.byName, exclusive);
  }

  get(name: string): DeclaredResource | undefined {
    return this.byName.get(name);
  }

  /** Keeps the table's own parameters for its hook, and gives the rest of the query string to the front end. */
  takeParameters(context: QueryContext, table: string, queryString: string): string {
    const params = this.byName.get(table)?.params;
    if (!params?.length) return queryString;
    const taken: OwnParameter[] = [];
    const rest = queryString.split('&').filter((part) => {
      const [name = '', value] = parseQueryString(part)[0] ?? [];
      if (params.includes(name)) taken.push({ table, name, value: value ?? '' });
      return !params.includes(name);
    });
    this.parameters.set(context, taken);
    return rest.join('&');
  }

  parametersOf(context: QueryContext, table: string): readonly OwnParameter[] {
    return this.parameters.get(context)?.filter((parameter) => parameter.table === table) ?? [];
  }

  hookContext(context: QueryContext, schema: string): HookContext {
    const { tenant, grantee: role, claims, key } = context.caller;
    return { projectId: key && tenant.id, schema, role, claims, request: this.requestOf(context) };
  }

  /** A request asks for a table's scope once, so that all its queries and its idempotency record agree on it. */
  async scopeOf(context: QueryContext, schema: string, table: string): Promise<Where | undefined> {
    const asked = this.scopes.get(context) ?? new Map<string, Promise<Where | undefined>>();
    const key = JSON.stringify([schema, table]);
    const scope = asked.get(key) ?? Promise.resolve(this.get(table)?.hooks.scope?.(this.hookContext(context, schema)));
    this.scopes.set(context, asked.set(key, scope));
    return scope;
  }

  /** Hooks are promised a request, so a query that came with none gets an empty one, the same for all its hooks. */
  private requestOf(context: QueryContext): IncomingMessage {
    if (context.origin) return context.origin as IncomingMessage;
    const request = this.emptyRequests.get(context) ?? new IncomingMessage(new Socket());
    this.emptyRequests.set(context, request);
    return request;
  }
}

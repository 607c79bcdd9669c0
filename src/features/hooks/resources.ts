import type { IncomingMessage } from 'node:http';
import { Injectable } from '@nestjs/common';
import { type Access, combineAccess } from '@rowgate/compiler';
import { parseQueryString } from '@rowgate/postgrest';
import type { Caller } from '../../engine/caller/caller';
import type { DeclaredResource } from '../../../libs/hooks/resource';

/** A URL parameter that belongs to a resource. */
export interface OwnParameter {
  readonly table: string;
  readonly name: string;
  readonly value: string;
}

/** The resources that a host application has declared. The standalone server has none. */
@Injectable()
export class Resources {
  private byName = new Map<string, DeclaredResource>();
  private exposed?: Access;
  private readonly parameters = new WeakMap<IncomingMessage, OwnParameter[]>();

  /** `exclusive` closes every other table and function. */
  declare(resources: readonly DeclaredResource[], exclusive: boolean): void {
    this.byName = new Map(resources.map((resource) => [resource.name, resource]));
    const isDeclared = ({ name }: { name: string }): boolean => this.byName.has(name);
    if (exclusive) this.exposed = { id: 'resources', allows: (_, table) => isDeclared(table), allowsCall: isDeclared };
  }

  get(name: string): DeclaredResource | undefined {
    return this.byName.get(name);
  }

  /** The caller of one request, with access to what the host exposes and no more. */
  admit(caller: Caller, request: IncomingMessage): Caller {
    if (this.byName.size === 0 && !this.exposed) return caller;
    return { ...caller, request, access: this.exposed ? combineAccess(caller.access, this.exposed) : caller.access };
  }

  /** Keeps the table's own parameters for its hook, and gives the rest of the query string to the front end. */
  takeParameters(request: IncomingMessage, table: string, queryString: string): string {
    const params = this.byName.get(table)?.params;
    if (!params?.length) return queryString;
    const taken: OwnParameter[] = [];
    const rest = queryString.split('&').filter((part) => {
      const [name = '', value] = parseQueryString(part)[0] ?? [];
      if (params.includes(name)) taken.push({ table, name, value: value ?? '' });
      return !params.includes(name);
    });
    this.parameters.set(request, taken);
    return rest.join('&');
  }

  parametersOf(request: IncomingMessage, table: string): readonly OwnParameter[] {
    return this.parameters.get(request)?.filter((parameter) => parameter.table === table) ?? [];
  }
}

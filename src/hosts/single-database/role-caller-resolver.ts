import type { IncomingMessage } from 'node:http';
import { Injectable } from '@nestjs/common';
import { CallerResolver, type Caller } from '../../engine/caller/caller';
import { bearerToken } from '../../tenancy/auth/credentials';
import { SingleDatabase } from './single-database';

@Injectable()
export class RoleCallerResolver extends CallerResolver {
  constructor(private readonly database: SingleDatabase) {
    super();
  }

  resolve(request: IncomingMessage): Caller | Promise<Caller> {
    return this.database.current.callers.forToken(bearerToken(request.headers));
  }
}

import { Injectable } from '@nestjs/common';
import { bearerToken, type Claims } from '@engine/auth';
import { type Actor, type Caller, CallerResolver, type RequestHeaders } from '@engine/caller';
import { SingleDatabase } from './single-database';

@Injectable()
export class RoleCallerResolver extends CallerResolver {
  constructor(private readonly database: SingleDatabase) {
    super();
  }

  resolve({ headers }: { readonly headers: RequestHeaders }): Caller | Promise<Caller> {
    return this.database.current.callers.forToken(bearerToken(headers));
  }

  actFor({ projectId, claimsJson = '{}', service }: Actor): Caller {
    if (projectId !== undefined || service) {
      throw new TypeError("A single database has no projects and no service key. Name the role in the user's claims");
    }
    return this.database.current.callers.forClaims(JSON.parse(claimsJson) as Claims, claimsJson);
  }
}

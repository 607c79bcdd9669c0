import { Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { errors } from '@rowgate/errors';
import type { ApiRequest } from '../http/api-request';
import { AdminToken } from './admin-token';
import { Allow, type Audience } from './allow.decorator';
import { CallerResolver, isService, type Caller } from './caller';
import { bearerToken } from './credentials';

/** Stands before every route, and admits only whom its `@Allow` names. */
@Injectable()
export class AccessGuard implements CanActivate {
  /** By controller, then handler: an inherited handler can have another rule in each controller. */
  private readonly audiences = new Map<object, Map<object, Audience>>();

  constructor(
    private readonly reflector: Reflector,
    private readonly callers: CallerResolver,
    private readonly adminToken: AdminToken,
  ) {}

  canActivate(context: ExecutionContext): boolean | Promise<boolean> {
    const audience = this.audienceOf(context);
    if (audience === 'public') return true;
    const request = context.getArgByIndex<ApiRequest>(0);
    if (audience === 'admin') {
      if (!this.adminToken.matches(bearerToken(request.headers))) throw errors.adminTokenInvalid();
      return true;
    }
    const startedAt = performance.now();
    const caller = this.callers.resolve(request);
    return caller instanceof Promise
      ? caller.then((resolved) => admit(request, resolved, audience, startedAt))
      : admit(request, caller, audience, startedAt);
  }

  private audienceOf(context: ExecutionContext): Audience {
    const controller = context.getClass();
    const handler = context.getHandler();
    const known = this.audiences.get(controller)?.get(handler);
    if (known !== undefined) return known;
    const audience = this.reflector.getAllAndOverride<Audience | undefined>(Allow.KEY, [handler, controller]);
    if (audience === undefined) throw errors.routeNotDeclared();
    this.audiences.set(controller, new Map(this.audiences.get(controller)).set(handler, audience));
    return audience;
  }
}

function admit(request: ApiRequest, caller: Caller, audience: Audience, startedAt: number): boolean {
  request.caller = caller;
  if (audience === 'service' && !isService(caller)) throw errors.serviceKeyRequired();
  if (caller.tenant.settings.serverTiming) request.authMs = performance.now() - startedAt;
  return true;
}

import { Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { errors } from '@rowgate/errors';
import { AppConfig } from '../../platform/config/app-config';
import { Resources } from '../../features/hooks/resources';
import type { ApiRequest } from './api-request';
import { Gate } from '../limits/rate/rate-limits';
import { LoginThrottle } from '../limits/rate/login-throttle';
import { AdminToken, BearerSecret } from '../auth/admin-token';
import { Allow, type Audience } from '../../platform/http/allow.decorator';
import { CallerResolver, isService, type Caller } from '../caller/caller';
import { bearerToken } from '../../tenancy/auth/credentials';

/** Stands before every route, and admits only whom its `@Allow` names. */
@Injectable()
export class AccessGuard implements CanActivate {
  /** By controller, then handler: an inherited handler can have another rule in each controller. */
  private readonly audiences = new Map<object, Map<object, Audience>>();
  private readonly metricsToken: BearerSecret | undefined;

  constructor(
    private readonly reflector: Reflector,
    private readonly callers: CallerResolver,
    private readonly adminToken: AdminToken,
    private readonly gate: Gate,
    private readonly resources: Resources,
    private readonly logins: LoginThrottle,
    { metricsToken }: AppConfig,
  ) {
    if (metricsToken !== undefined) this.metricsToken = new BearerSecret(metricsToken);
  }

  canActivate(context: ExecutionContext): boolean | Promise<boolean> {
    const audience = this.audienceOf(context);
    const request = context.getArgByIndex<ApiRequest>(0);
    this.gate.enter(request);
    if (audience === 'public') return true;
    if (audience === 'monitor') {
      if (this.metricsToken?.matches(bearerToken(request.headers)) === false) throw errors.metricsTokenInvalid();
      return true;
    }
    if (audience === 'admin') return this.admitAdmin(request);
    const startedAt = performance.now();
    const caller = this.callers.resolve(request);
    return caller instanceof Promise
      ? caller.then((resolved) => this.admit(context, resolved, audience, startedAt))
      : this.admit(context, caller, audience, startedAt);
  }

  private async admitAdmin(request: ApiRequest): Promise<true> {
    const token = bearerToken(request.headers);
    const matches = this.adminToken.matches(token);
    if (token) await this.logins.check(request, !matches);
    if (!matches) throw errors.adminTokenInvalid();
    return true;
  }

  private admit(
    context: ExecutionContext,
    caller: Caller,
    audience: Audience,
    startedAt: number,
  ): true | Promise<true> {
    const request = context.getArgByIndex<ApiRequest>(0);
    request.caller = this.resources.admit(caller, request);
    if (audience === 'service' && !isService(caller)) throw errors.serviceKeyRequired();
    if (caller.tenant.settings.serverTiming) request.authMs = performance.now() - startedAt;
    return this.gate.meter(request, context.getHandler());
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

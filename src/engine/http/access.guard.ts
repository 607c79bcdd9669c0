import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { errors } from '@rowgate/errors';
import { AppConfig } from '@platform/config';
import { Allow, type Audience, checkHead, ClientAddress, exchangeOf } from '@platform/http';
import { ByteBudget, Holding } from '@platform/memory';
import { AdminToken, BearerSecret, bearerToken } from '@engine/auth';
import { type Caller, CallerResolver, isService, type Limits, limitsOf } from '@engine/caller';
import { LoginThrottle, RateLimits } from '@engine/limits';
import { type ApiRequest, contextOf, Departure, headersOf } from './api-request';
import { runsOnEngine } from './transaction.interceptor';

/** The admin API has a share of the byte budget, under a name that no project can have. */
const ADMIN = ' admin';

/** Stands before every route, and admits only whom its `@Allow` names. */
@Injectable()
export class AccessGuard implements CanActivate {
  /** By controller, then handler: an inherited handler can have another rule in each controller. */
  private readonly audiences = new Map<object, Map<object, Audience>>();
  private readonly limits: Limits;
  private readonly metricsToken: BearerSecret | undefined;

  constructor(
    private readonly reflector: Reflector,
    private readonly callers: CallerResolver,
    private readonly adminToken: AdminToken,
    private readonly rates: RateLimits,
    private readonly addresses: ClientAddress,
    private readonly logins: LoginThrottle,
    private readonly budget: ByteBudget,
    private readonly config: AppConfig,
  ) {
    const { metricsToken } = config;
    this.limits = limitsOf(config);
    if (metricsToken !== undefined) this.metricsToken = new BearerSecret(metricsToken);
  }

  canActivate(context: ExecutionContext): boolean | Promise<boolean> {
    const audience = this.audienceOf(context);
    const request = context.getArgByIndex<ApiRequest>(0);
    request.maxBodyBytes = this.limits.bodyBytes;
    request.stallMs = this.config.streamStallMs;
    checkHead(request.originalUrl, request, this.config.maxUrlBytes);
    if (audience === 'public') return true;
    if (audience === 'monitor') {
      if (this.metricsToken?.matches(bearerToken(request.headers)) === false) throw errors.metricsTokenInvalid();
      return true;
    }
    if (audience === 'admin') {
      request.holding = this.holdingFor(ADMIN, context);
      return this.admitAdmin(request);
    }
    const startedAt = performance.now();
    const caller = this.callers.resolve({ headers: headersOf(request) });
    return caller instanceof Promise
      ? caller.then((resolved) => this.admit(context, resolved, audience, startedAt))
      : this.admit(context, caller, audience, startedAt);
  }

  private async admitAdmin(request: ApiRequest): Promise<true> {
    const token = bearerToken(request.headers);
    const matches = this.adminToken.matches(token);
    if (token) await this.logins.check(this.addresses.networkOf(request), !matches);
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
    const { tenant, key, grantee: role } = caller;
    const { exposeHeaders, serverTiming } = tenant.settings;
    const exchange = exchangeOf(request);
    if (exchange) exchange.asker = { projectId: key ? tenant.id : undefined, keyId: key?.id, role, exposeHeaders };
    if (audience === 'service' && !isService(caller)) throw errors.serviceKeyRequired();
    if (serverTiming) request.authMs = performance.now() - startedAt;
    request.holding = this.holdingFor(tenant.id, context);
    request.context = contextOf(request, context.getArgByIndex(1), caller, this.limits, this.addresses);

    // The engine counts the requests that it runs.
    const meter = this.rates.meterFor(request.context);
    return meter && !runsOnEngine(context.getHandler()) ? meter.charge([]).then(() => true) : true;
  }

  private holdingFor(owner: string, context: ExecutionContext): Holding {
    return new Holding(this.budget, owner, new Departure(context.getArgByIndex(1)));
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

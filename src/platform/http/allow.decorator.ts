import { Reflector } from '@nestjs/core';

/**
 * - `public`: anybody.
 * - `caller`: a tenant's caller, which the guard puts on the request.
 * - `service`: the same, with a service key and no user token.
 * - `admin`: the bearer of the admin token.
 * - `monitor`: the bearer of the metrics token, or anybody when none is set.
 */
export type Audience = 'public' | 'caller' | 'service' | 'admin' | 'monitor';

/** Declares who may call a route or a controller. The global guard refuses a route without it. */
export const Allow = Reflector.createDecorator<Audience>();

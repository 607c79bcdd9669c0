import type { INestApplication, NestInterceptor } from '@nestjs/common';
import { InterceptorsConsumer } from '@nestjs/core/interceptors';
import { defer, lastValueFrom } from 'rxjs';

/**
 * Nest builds a dozen subscriptions around an interceptor, so that chains of them can stream and be torn down. That
 * costs more than parsing and planning a request. A route with one interceptor and one answer needs two.
 */
class DirectInterceptors extends InterceptorsConsumer {
  override async intercept(
    interceptors: NestInterceptor[],
    args: unknown[],
    controller: object,
    handler: (...args: unknown[]) => unknown,
    next: () => Promise<unknown>,
    type?: string,
  ): Promise<unknown> {
    const interceptor = interceptors.length === 1 ? interceptors[0] : undefined;
    if (!interceptor) return super.intercept(interceptors, args, controller, handler, next, type);
    const context = this.createContext(args, controller, handler);
    if (type) context.setType(type);
    return await lastValueFrom(await interceptor.intercept(context, { handle: () => defer(next) }));
  }
}

/** Nest has no public name for this place. */
interface Internals {
  routesResolver?: { routerExplorer?: { executionContextCreator?: { interceptorsConsumer?: InterceptorsConsumer } } };
}

/**
 * Call it before `init`. It changes this application alone, never a host. Under a Nest that keeps its consumer elsewhere
 * it gives false, and the same interceptors run Nest's own way.
 */
export function runInterceptorsDirectly(app: INestApplication): boolean {
  const creator = (app as Internals).routesResolver?.routerExplorer?.executionContextCreator;
  if (!(creator?.interceptorsConsumer instanceof InterceptorsConsumer)) return false;
  creator.interceptorsConsumer = new DirectInterceptors();
  return true;
}

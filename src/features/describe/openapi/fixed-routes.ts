import { type INestApplication, Injectable } from '@nestjs/common';
import { DiscoveryService, Reflector } from '@nestjs/core';
import { SwaggerModule } from '@nestjs/swagger';
import { Allow, AppRef, type Audience } from '@platform/http';
import { ERROR_RESPONSE } from './components';
import type { Operation, Route } from './openapi-model';

export interface FixedRoute extends Route {
  readonly audience: Audience;
}

/** Rowgate's own routes: each handler with `@Documented`, or another `@ApiOperation` summary, in any module. */
@Injectable()
export class FixedRoutes {
  private routes?: FixedRoute[];

  constructor(
    private readonly discovery: DiscoveryService,
    private readonly reflector: Reflector,
    private readonly ref: AppRef,
  ) {}

  openTo(...audiences: Audience[]): FixedRoute[] {
    this.routes ??= this.ref.app && this.scan(this.ref.app);
    return this.routes?.filter(({ audience }) => audiences.includes(audience)) ?? [];
  }

  private scan(app: INestApplication): FixedRoute[] {
    const audiences = new Map<string, Audience | undefined>();
    const operationIdFactory = (controller: string, method: string): string => {
      // A handler with several paths comes as `method[0]`, `method[1]`. The first stands for all.
      const handler = method.replace('[0]', '');
      const id = `${controller.replace(/Controller$/, '')}.${handler}`;
      audiences.set(id, this.audienceOf(controller, handler));
      return id;
    };
    const base = { openapi: '3.1.0', info: { title: '', version: '' } };
    const { paths } = SwaggerModule.createDocument(app, base, { operationIdFactory, autoTagControllers: false });

    return Object.entries(paths).flatMap(([path, item]) =>
      Object.entries(item as Record<string, Operation>).flatMap(([method, operation]) => {
        const audience = audiences.get(operation.operationId);
        return audience && operation.summary ? [{ path, method, audience, operation: withResponses(operation) }] : [];
      }),
    );
  }

  private audienceOf(controllerName: string, method: string): Audience | undefined {
    const controller = this.discovery.getControllers().find(({ name }) => name === controllerName)?.metatype;
    const handler: unknown = controller && Reflect.get(controller.prototype as object, method);
    if (!controller || typeof handler !== 'function') return undefined;
    return this.reflector.getAllAndOverride<Audience | undefined>(Allow.KEY, [handler, controller]);
  }
}

function withResponses(operation: Operation): Operation {
  const described = Object.entries(operation.responses).map(
    ([status, response]) =>
      [
        status,
        'description' in response && !response.description ? { ...response, description: 'Done.' } : response,
      ] as const,
  );
  return { ...operation, responses: { ...Object.fromEntries(described), default: ERROR_RESPONSE } };
}

import { applyDecorators, Injectable, SetMetadata } from '@nestjs/common';
import type { DiscoveryService } from '@nestjs/core';
import type { Declaration, DeclaredResource, ResourceHooks, ResourceOptions } from '@rowgate/hooks';
import { StartupError } from '@platform/config';

const RESOURCE_KEY = 'rowgate:resource';

/** Marks a provider as the hooks of the table or view of this name, or declares a function. */
export function Resource(name: string, { params = [] }: ResourceOptions = {}): ClassDecorator {
  return applyDecorators(Injectable(), SetMetadata(RESOURCE_KEY, { name, params } satisfies Declaration));
}

function declarationOn(type: unknown): Declaration | undefined {
  return typeof type === 'function' ? (Reflect.getMetadata(RESOURCE_KEY, type) as Declaration | undefined) : undefined;
}

function refuse({ name }: Declaration, fault: string): never {
  throw new StartupError(`@Resource('${name}') ${fault}`);
}

/** The host's `@Resource` providers. One whose hooks could not run stops the start, so that none is skipped. */
export function discoverResources(discovery: DiscoveryService): DeclaredResource[] {
  const found = new Map<string, DeclaredResource>();
  for (const provider of discovery.getProviders()) {
    const hooks = provider.instance as ResourceHooks | null | undefined;
    const declaration = declarationOn(provider.metatype) ?? declarationOn(hooks?.constructor);
    if (!declaration) continue;
    if (!hooks || provider.isTransient || !provider.isDependencyTreeStatic()) {
      refuse(declaration, "must be a singleton, and so must its dependencies; a hook's context has the request");
    }
    if (declaration.params.length > 0 !== (hooks.handleParam !== undefined)) {
      refuse(declaration, 'needs both handleParam and a list of its params, or neither');
    }
    if ((found.get(declaration.name)?.hooks ?? hooks) !== hooks) refuse(declaration, 'is provided more than once');
    found.set(declaration.name, { ...declaration, hooks });
  }
  return [...found.values()];
}

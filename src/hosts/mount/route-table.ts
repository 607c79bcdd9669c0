import { PATH_METADATA } from '@nestjs/common/constants';
import type { Express } from 'express';

/** An entry of Express's router. Its declarations leave out `match`. */
export interface Layer {
  readonly route?: { readonly stack: readonly { readonly handle: object }[] };
  match(path: string): boolean;
}

/** The routes that an application has so far, without its plain middleware. */
export function routesOf(app: Express): Layer[] {
  return (app.router.stack as unknown as Layer[]).filter(({ route }) => route !== undefined);
}

/** Nest registers some middleware as routes too, and only a controller's handler has a path of its own. */
export function isControllerRoute({ route }: Layer): boolean {
  return route?.stack.some(({ handle }) => Reflect.hasMetadata(PATH_METADATA, handle)) ?? false;
}

/** Whether a route has the path, under any method. */
export function hasPath(routes: readonly Layer[], path: string): boolean {
  try {
    return routes.some((route) => route.match(path));
  } catch {
    // Only a path that fits a route is decoded, and that route's application reports the bad escape.
    return true;
  }
}

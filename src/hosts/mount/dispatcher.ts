import type { IncomingHttpHeaders, Server } from 'node:http';
import { PATH_METADATA } from '@nestjs/common/constants';
import type { Express, Request, RequestHandler } from 'express';

/** A parser takes a request without these for one that has no body. */
const FRAMING = ['content-length', 'transfer-encoding'] as const;

export interface Guest {
  /** Empty, or a path with a leading slash. */
  readonly base: string;
  /** Paths that are left to the host, with all below them. */
  readonly omitted: readonly string[];
  readonly express: Express;
  readonly server: Server;
}

const isUnder = (path: string, root: string): boolean =>
  path.startsWith(root) && (path.length === root.length || path[root.length] === '/');

/**
 * Passes Rowgate its requests, in two steps. Ahead of the host's middleware it picks them and hides their bodies
 * from the host's parsers. After the host's routes it hands them over, unread.
 */
export class Dispatcher {
  private readonly picked = new WeakMap<Request, IncomingHttpHeaders>();
  private ownRoutes: Layer[] = [];
  private isOurs: (path: string) => boolean = () => false;

  constructor(private readonly host: Express) {
    host.use(this.pick.bind(this) satisfies RequestHandler);
  }

  /** Before Nest adds its middleware and controllers, every route is one that the host gave Express itself. */
  noteOwnRoutes(): void {
    this.ownRoutes = routesOf(this.host);
  }

  /** Call it once the host has its controllers, and before it has its 404. */
  open({ base, omitted, express, server }: Guest): void {
    const ours = routesOf(express);
    const theirs = [...this.ownRoutes, ...routesOf(this.host).filter(isControllerRoute)];
    this.isOurs = (path) => {
      if (!isUnder(path, base)) return false;
      const inner = path.slice(base.length);
      return !omitted.some((root) => isUnder(inner, root)) && hasPath(ours, inner) && !hasPath(theirs, path);
    };
    this.host.use(base || '/', (request, response, next) => {
      const framing = this.picked.get(request);
      if (!framing) {
        next();
        return;
      }
      Object.assign(request.headers, framing);
      server.emit('request', request, response);
    });
  }

  private pick(request: Request, _response: unknown, next: () => void): void {
    if (this.isOurs(request.path)) {
      const framing: IncomingHttpHeaders = {};
      for (const name of FRAMING) {
        if (name in request.headers) framing[name] = request.headers[name];
        Reflect.deleteProperty(request.headers, name);
      }
      this.picked.set(request, framing);
    }
    next();
  }
}

/** An entry of Express's router. Its declarations leave out `match`. */
interface Layer {
  readonly route?: { readonly stack: readonly { readonly handle: object }[] };
  match(path: string): boolean;
}

/** The routes that an application has so far, without its plain middleware. */
function routesOf(app: Express): Layer[] {
  return (app.router.stack as unknown as Layer[]).filter(({ route }) => route !== undefined);
}

/** Nest registers some middleware as routes too, and only a controller's handler has a path of its own. */
function isControllerRoute({ route }: Layer): boolean {
  return route?.stack.some(({ handle }) => Reflect.hasMetadata(PATH_METADATA, handle)) ?? false;
}

/** Whether a route has the path, under any method. */
function hasPath(routes: readonly Layer[], path: string): boolean {
  try {
    return routes.some((route) => route.match(path));
  } catch {
    // Only a path that fits a route is decoded, and that route's application reports the bad escape.
    return true;
  }
}

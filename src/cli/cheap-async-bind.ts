import { AsyncResource } from 'node:async_hooks';

type Callback = (this: unknown, ...parameters: unknown[]) => unknown;

/**
 * Nest calls `AsyncResource.bind` for each interceptor and handler, and Node's version defines properties on every
 * function that it returns, which costs more than the rest of the call. This one only carries the context.
 * It replaces a built-in, so it belongs in a process that is Rowgate's own and never in a host application.
 */
export function useCheapAsyncBind(): void {
  const bind = (callback: Callback, type?: string, thisArg?: unknown): Callback => {
    const resource = new AsyncResource(type ?? 'bound-anonymous-fn');
    return function (this: unknown, ...parameters) {
      return resource.runInAsyncScope(callback, thisArg ?? this, ...parameters);
    };
  };
  AsyncResource.bind = bind as typeof AsyncResource.bind;
}

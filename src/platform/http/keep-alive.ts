import type { Server } from 'node:http';

/** A balancer that reuses a connection just as it closes answers 502, so the balancer must be the one to close it. */
export function keepAliveFor(server: Server, idleMs: number): void {
  server.keepAliveTimeout = idleMs;
  // A connection that a balancer opens ahead of its first request idles under these two instead.
  server.headersTimeout = Math.max(server.headersTimeout, idleMs);
  server.requestTimeout = Math.max(server.requestTimeout, idleMs);
}

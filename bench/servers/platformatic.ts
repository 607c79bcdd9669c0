// Platformatic DB's two plugins on Fastify, with no authentication, row security or logging.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { PEERS } from '../rig/paths';
import { variable } from './common';

/** The little that is used of it, so that the benchmark type-checks without the peers installed. */
interface Fastify {
  register(plugin: unknown, options?: object): PromiseLike<unknown>;
  listen(address: { host: string; port: number }): Promise<string>;
}

const peer = createRequire(join(PEERS, 'package.json'));
const plugin = (name: string): unknown => (peer(`@platformatic/${name}`) as { default: unknown }).default;

async function serve(): Promise<void> {
  const app = (peer('fastify') as () => Fastify)();
  await app.register(plugin('sql-mapper'), {
    connectionString: variable('DATABASE_URL'),
    poolSize: Number(variable('POOL_SIZE')),
    idleTimeoutMilliseconds: 3_600_000,
    include: { orders: true, customers: true, items: true, events: true },
    autoTimestamp: false,
  });
  await app.register(plugin('sql-openapi'));
  console.log(`Listening on ${await app.listen({ host: '127.0.0.1', port: 0 })}`);
}

void serve();

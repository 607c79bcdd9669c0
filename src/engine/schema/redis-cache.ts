import { type Cache, createCache } from 'cache-manager';
import { redisInsStore } from 'cache-manager-ioredis-yet';
import type { Redis } from 'ioredis';

/** In a file of its own, so that an instance without Redis never loads these libraries. */
export const redisCache = (client: Redis): Cache => createCache(redisInsStore(client));

import type { Redis } from 'ioredis';
import { type CountOwner, type Counts, LIFE_SECONDS } from './counter-keys';

/** A project's id holds no colon or glob character, so this prefix is safe in a pattern. */
const prefixOf = ({ id }: CountOwner): string => `idx_advisor:${id}:`;

/** Holds the creation time of the project whose counts these are, and outlives them all. */
const OWNER_KEY = 'owner';

/** One atomic step: a newer project wipes its namesake's counts, and a deleted project's late counts are dropped. */
const ADD = `
  local prefix, createdAt, life = ARGV[1], ARGV[2], ARGV[3]
  local owner = tonumber(redis.call('get', KEYS[1]) or createdAt) or 0
  if owner > tonumber(createdAt) then return end
  if owner < tonumber(createdAt) then
    local cursor = '0'
    repeat
      local page = redis.call('scan', cursor, 'match', prefix .. '*', 'count', 1000)
      for _, key in ipairs(page[2]) do redis.call('del', key) end
      cursor = page[1]
    until cursor == '0'
  end
  for at = 2, #KEYS do
    redis.call('incrby', KEYS[at], ARGV[at + 2])
    redis.call('expire', KEYS[at], life)
  end
  redis.call('set', KEYS[1], createdAt, 'ex', life)`;

export async function addToRedis(redis: Redis, owner: CountOwner, counts: Counts): Promise<void> {
  const prefix = prefixOf(owner);
  const keys = [OWNER_KEY, ...counts.keys()].map((key) => prefix + key);
  await redis.eval(ADD, keys.length, ...keys, prefix, owner.createdAt, LIFE_SECONDS, ...counts.values());
}

export async function readFromRedis(redis: Redis, owner: CountOwner): Promise<Counts> {
  const prefix = prefixOf(owner);
  const counts = new Map<string, number>();
  const storedOwner = await redis.get(prefix + OWNER_KEY);
  if (storedOwner !== null && Number(storedOwner) !== owner.createdAt) return counts;

  for await (const keys of redis.scanStream({ match: `${prefix}*:*`, count: 1000 }) as AsyncIterable<string[]>) {
    const values = keys.length > 0 ? await redis.mget(keys) : [];
    keys.forEach((key, at) => counts.set(key.slice(prefix.length), Number(values[at]) || 0));
  }
  return counts;
}

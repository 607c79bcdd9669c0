import type { Pool } from 'pg';
import { Slots } from '../../tenancy/control/slots';

const slotsByPool = new WeakMap<Pool, Slots>();

/** A stream keeps its connection for as long as its client likes, so streams queue for half of a pool. */
export function streamSlots(pool: Pool): Slots {
  const slots = slotsByPool.get(pool) ?? new Slots(Math.ceil(pool.options.max / 2));
  slotsByPool.set(pool, slots);
  return slots;
}

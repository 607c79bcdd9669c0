import { createHash, randomBytes } from 'node:crypto';
import type { KeyRole } from '../control/project';

const RANDOM_BYTES = 24;
const KEY_SHAPE = /^rg_[a-z]+_[0-9a-f]{48}$/;

/** A key has no dot, which tells it from a JWT. Its prefix is safe to show, and tells it from the project's others. */
export function newKeySecret(role: KeyRole): { key: string; prefix: string } {
  const random = randomBytes(RANDOM_BYTES).toString('hex');
  return { key: `rg_${role}_${random}`, prefix: `rg_${role}_${random.slice(0, 6)}` };
}

export function hasKeyShape(text: string): boolean {
  return KEY_SHAPE.test(text);
}

/** Keys are too random to guess from their hash, so a fast one is enough. */
export function hashKey(key: string): Buffer {
  return createHash('sha256').update(key).digest();
}

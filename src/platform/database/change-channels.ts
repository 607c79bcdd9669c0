import { z } from 'zod';
import { type Change, CHANGE_CHANNEL } from './change-feed';

/** A channel's name to the reader of its payloads. A reader gives null for a payload that means nothing. */
export type ChangeChannels = ReadonlyMap<string, (payload: string) => Change | null>;

const announcement = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('schema'),
    projectId: z
      .string()
      .nullish()
      .transform((id) => id ?? undefined),
  }),
  z.object({ kind: z.literal('project'), projectId: z.string() }),
  z.object({ kind: z.literal('config') }),
  z.object({ kind: z.literal('cache'), message: z.unknown() }),
  z.object({ kind: z.literal('reset') }),
]);

function readAnnouncement(payload: string): Change | null {
  try {
    return announcement.parse(JSON.parse(payload));
  } catch {
    return null;
  }
}

export function readPostgrestNotice(payload: string): Change | null {
  if (payload === '' || payload === 'reload schema') return { kind: 'schema' };
  return payload === 'reload config' ? { kind: 'config' } : null;
}

export const PROJECT_CHANNELS: ChangeChannels = new Map([
  [CHANGE_CHANNEL, readAnnouncement],
  ['pgrst', readPostgrestNotice],
]);

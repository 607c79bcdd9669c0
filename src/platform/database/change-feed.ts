import type { Observable } from 'rxjs';
import { z } from 'zod';

/** The notification channel on which instances, and the DDL event trigger, announce a `Change` as JSON. */
export const CHANGE_CHANNEL = 'rowgate';

export type Change =
  /** A project's objects or grants changed. With no `projectId`, any tenant's may have. */
  | { readonly kind: 'schema'; readonly projectId?: string }
  /** A project's settings, token configuration or keys changed, or it was deleted. */
  | { readonly kind: 'project'; readonly projectId: string }
  /** `NOTIFY pgrst` asked for the configuration to be read again. */
  | { readonly kind: 'config' }
  /** The response caches of the instances speak to each other. */
  | { readonly kind: 'cache'; readonly message: unknown }
  /** Notifications may have been missed, so nothing cached can be trusted. */
  | { readonly kind: 'reset' };

/** Tells caches what changed, on this instance or any other. */
export abstract class ChangeFeed {
  abstract readonly changes: Observable<Change>;
  /** False while the notification connection is known to be down. */
  abstract readonly connected: boolean;
  /** A lease: true only while every change of more than a moment ago, under a second, has been heard. */
  abstract readonly listening: boolean;
  /** Tells this instance at once. Other instances hear the `pg_notify` of the transaction that made the change. */
  abstract emit(change: Change): void;
}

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

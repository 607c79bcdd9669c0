import { z } from 'zod';

const id = z.string().max(64);

const message = z.discriminatedUnion('type', [
  /** The sender may serve hits for the length of a lease. */
  z.object({ type: z.literal('lease'), from: id, id }),
  z.object({ type: z.literal('leave'), from: id }),
  z.object({ type: z.literal('ack'), from: id, id }),
  z.object({
    type: z.literal('write'),
    from: id,
    id,
    projectId: id,
    tables: z.array(z.string()).readonly().nullable(),
    /** The write may still commit for this long. Zero once it has ended. */
    pendingMs: z.number().min(0).max(3_600_000),
    wantsAck: z.boolean(),
  }),
]);

export type PeerMessage = z.infer<typeof message>;
export type WriteNotice = Omit<Extract<PeerMessage, { type: 'write' }>, 'type' | 'from' | 'wantsAck'>;

export function readPeerMessage(body: unknown): PeerMessage | undefined {
  return message.safeParse(body).data;
}

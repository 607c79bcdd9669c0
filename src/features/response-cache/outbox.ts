import { type Change, CHANGE_CHANNEL, type Connections } from '@platform/database';
import type { PeerMessage } from './peer-messages';

const NOTIFY = `select pg_notify('${CHANGE_CHANNEL}', payload) from unnest($1::text[]) payload`;
const MAX_WAITING = 10_000;

/** Sends messages in order, on one connection at a time: those that come during a round trip share the next. */
export class Outbox {
  private waiting: string[] = [];
  private last = Promise.resolve(true);

  constructor(private readonly connections: Connections) {}

  /** Resolves to whether PostgreSQL took the message. */
  send(message: PeerMessage): Promise<boolean> {
    if (this.waiting.length >= MAX_WAITING) return Promise.resolve(false);
    const change: Change = { kind: 'cache', message };
    if (this.waiting.push(JSON.stringify(change)) === 1) this.last = this.last.then(() => this.flush());
    return this.last;
  }

  private flush(): Promise<boolean> {
    const payloads = this.waiting;
    this.waiting = [];
    return this.connections.control.query(NOTIFY, [payloads]).then(
      () => true,
      () => false,
    );
  }
}

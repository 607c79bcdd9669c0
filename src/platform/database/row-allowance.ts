import { errors } from '@rowgate/errors';
import type { Holding, Signal } from '@platform/memory';
import type { BodyColumn } from './large-messages';

/** For what a row carries beside its body, and for the rows of the statements around it. */
const SLACK_BYTES = 2 * 1024 * 1024;
const TEXT_PER_BYTE = { hex: 2, base64: 77 / 57 };
/** PostgreSQL measures a write's answer in the database's own encoding, which may be shorter than UTF-8. */
const LONGEST_UTF8 = 3;

export interface RowLimits {
  /** Of the answers to the statements of one round trip. */
  readonly resultBytes: number;
  /** Counts the rows of the whole transaction. */
  readonly holding?: Holding;
  /** How many times the rows count there. */
  readonly weight?: number;
  /** Ends a wait for room. */
  readonly signal?: Signal;
}

/** Decides from its size alone whether a row may be read. The exact limit is for whoever knows the answer's bytes. */
export class RowAllowance {
  /** A row of this round trip has had to wait. */
  waited = false;
  private received = 0;
  private answered = 0;
  private committed = false;

  constructor(private readonly limits: RowLimits) {}

  /** `committed` says that PostgreSQL has the `COMMIT` already, so that a refusal here could undo nothing. */
  startTrip(spentBytes: number, committed: boolean): void {
    this.answered = spentBytes;
    this.committed = committed;
    this.waited = false;
  }

  admit(bytes: number, body?: BodyColumn): Promise<void> | undefined {
    const { resultBytes, holding, weight = 1, signal } = this.limits;
    const { committed } = this;
    this.answered += body?.encoding ? bytes / TEXT_PER_BYTE[body.encoding] : bytes;
    if (this.answered > resultBytes * (committed ? LONGEST_UTF8 : 1) + SLACK_BYTES) {
      throw errors.resultTooLarge(resultBytes);
    }
    const room = holding?.cover('answer', (this.received += weight * bytes), { signal, committed });
    if (room) this.waited = true;
    return room;
  }
}

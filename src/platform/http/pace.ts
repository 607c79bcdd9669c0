import type { IncomingMessage } from 'node:http';
import type { Holding } from '@platform/memory';

/** The guard sets both. A request that fails before it has neither. */
export interface PacedRequest extends IncomingMessage {
  stallMs?: number;
  holding?: Holding;
}

const DEFAULT_STALL_MS = 30_000;
const CHECK_MS = 500;
/** While others wait for its memory, a client must move this much in this long. */
const WINDOW_MS = 3000;
const WINDOW_BYTES = 256 * 1024;

/** Watches a client that is sending a body or taking an answer, and says when it has stalled or is too slow to keep. */
export class Pace {
  /** Set while it is the server that keeps the client waiting. */
  excused = false;
  private movedAt = performance.now();
  private windowAt = this.movedAt;
  private windowBytes = 0;
  private readonly timer: NodeJS.Timeout;

  constructor({ stallMs = DEFAULT_STALL_MS, holding }: PacedRequest, tooSlow: () => void) {
    const check = (): void => {
      const now = performance.now();
      if (this.excused) this.movedAt = this.windowAt = now;
      const windowEnds = now - this.windowAt >= WINDOW_MS;
      const crawls = windowEnds && this.windowBytes < WINDOW_BYTES && holding?.isInTheWay === true;
      if (windowEnds) [this.windowAt, this.windowBytes] = [now, 0];
      if (!crawls && now - this.movedAt < stallMs) return;
      this.stop();
      tooSlow();
    };
    this.timer = setInterval(check, Math.min(stallMs, CHECK_MS)).unref();
  }

  moved(bytes: number): void {
    this.movedAt = performance.now();
    this.windowBytes += bytes;
  }

  stop(): void {
    clearInterval(this.timer);
  }
}

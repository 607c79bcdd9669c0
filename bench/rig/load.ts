import { connect } from 'node:net';
import type { Requests } from './http';

export const CONNECTIONS = 32;
const SILENCE_MS = 30_000;
const LAST_CHUNK = '\r\n0\r\n\r\n';
const buffer = Buffer.allocUnsafe(256 * 1024);

/** Finds where each answer ends, and never decodes a body unless the status is a failure. */
class AnswerReader {
  private head: Buffer | undefined;
  private inBody = false;
  /** Infinity when the body is chunked. */
  private remaining = 0;
  private tail = '';

  /** Whether these bytes complete an answer. */
  completes(chunk: Buffer): boolean {
    if (!this.inBody) return this.readHead(this.head ? Buffer.concat([this.head, chunk]) : chunk);
    this.remaining -= chunk.length;
    if (this.remaining === Infinity) {
      this.tail = (this.tail + chunk.toString('latin1', chunk.length - LAST_CHUNK.length)).slice(-LAST_CHUNK.length);
      this.inBody = this.tail !== LAST_CHUNK;
    } else {
      this.inBody = this.remaining > 0;
    }
    return !this.inBody;
  }

  private readHead(bytes: Buffer): boolean {
    const end = bytes.indexOf('\r\n\r\n');
    this.head = end < 0 ? Buffer.from(bytes) : undefined;
    if (end < 0) return false;
    const head = bytes.toString('latin1', 0, end);
    if (!head.startsWith('HTTP/1.1 2')) throw new Error(`A request failed under load:\n${bytes.toString()}`);
    const length = /\ncontent-length: (\d+)/i.exec(head)?.[1];
    this.remaining = length ? Number(length) : /\ntransfer-encoding: chunked/i.test(head) ? Infinity : 0;
    this.tail = '\r\n';
    this.inBody = true;
    return this.completes(bytes.subarray(end + 4));
  }
}

function runConnection(port: number, next: Requests, goOn: () => boolean, latencies: number[]): Promise<void> {
  return new Promise((resolve, reject) => {
    const reader = new AnswerReader();
    let sentAt = 0;
    const send = (): void => {
      const request = next();
      sentAt = performance.now();
      socket.write(request);
    };
    const callback = (length: number): boolean => {
      try {
        if (!reader.completes(buffer.subarray(0, length))) return true;
        latencies.push(performance.now() - sentAt);
        if (goOn()) {
          send();
        } else {
          resolve();
          socket.destroy();
        }
      } catch (error) {
        socket.destroy(error as Error);
      }
      return true;
    };
    const socket = connect({ host: '127.0.0.1', port, noDelay: true, onread: { buffer, callback } }, send);
    socket.on('error', reject).on('close', () => reject(new Error('The server closed a connection under load')));
    socket.setTimeout(SILENCE_MS, () => socket.destroy(new Error('The server stopped answering')));
  });
}

export function forSeconds(seconds: number): () => boolean {
  const deadline = performance.now() + seconds * 1000;
  return () => performance.now() < deadline;
}

/** Keeps one request in flight on each connection while `goOn` holds. Gives every latency in ms; any non-2xx throws. */
export async function load(
  port: number,
  next: Requests,
  goOn: () => boolean,
  connections = CONNECTIONS,
): Promise<number[]> {
  const latencies: number[] = [];
  await Promise.all(Array.from({ length: connections }, () => runConnection(port, next, goOn, latencies)));
  return latencies;
}

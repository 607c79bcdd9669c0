import type { Duplex } from 'node:stream';
import { ClippedReport, errorMessage, type MessageReader, SKIP, WholeMessage } from './large-messages';

const HEADER_BYTES = 5;
const DATA_ROW = 0x44;
const ERROR = 0x45;
const NOTICE = 0x4e;
const READY = 0x5a;

/** From this size a row's bytes go to its taker undecoded. */
const LARGE_ROW_BYTES = 64 * 1024;
/** Above any message that describes or counts. A longer one repeats a setting or copies data out, and nobody reads it. */
const LARGE_MESSAGE_BYTES = 256 * 1024;
/** For the rows of a query with no taker, which pg gathers as objects. */
const GATHERED_BYTES = 128 * 1024 * 1024;
const ROW_OBJECT_BYTES = 64;

/** Has a say in the rows of one query, before their bytes are read. */
export interface RowTaker {
  /** Hears a row's size. It may throw or reject, which ends the connection. A promise holds the socket still. */
  admit(bytes: number, large: boolean): Promise<void> | undefined;
  /** Takes the place of pg's decoding. */
  takeLargeRow?(content: Buffer): void;
}

/**
 * Stands between a socket and pg's parser, which would gather a message of any size and decode it in the socket's own
 * handler, where a failure ends the process. Small messages pass through as they came.
 */
export class MessageGate {
  /** For the next query, or the one under way. */
  taker: RowTaker | 'nobody' | undefined;
  waiting = false;
  /** The start of a header, or what came after a row that has to wait. */
  private unread: Buffer | undefined;
  /** Of the current message. */
  private bytesLeft = 0;
  private reader: MessageReader | undefined;
  private gathered = 0;

  constructor(
    private readonly socket: Duplex,
    private readonly pass: (bytes: Buffer) => void,
  ) {
    socket.on('data', (chunk: Buffer) => this.receive(chunk));
  }

  private receive(chunk: Buffer): void {
    const bytes = this.unread ? Buffer.concat([this.unread, chunk]) : chunk;
    this.unread = this.waiting ? bytes : undefined;
    try {
      if (!this.waiting && !this.socket.destroyed) this.scan(bytes);
    } catch (error) {
      this.socket.destroy(error as Error);
    }
  }

  private scan(bytes: Buffer): void {
    let at = 0;
    let passed = 0;
    while (at < bytes.length && !this.waiting) {
      if (this.bytesLeft > 0) {
        const end = Math.min(at + this.bytesLeft, bytes.length);
        this.bytesLeft -= end - at;
        if (this.reader) this.read(this.reader, bytes.subarray(at, (passed = end)));
        at = end;
        continue;
      }
      if (bytes.length - at < HEADER_BYTES) break;
      const type = bytes[at];
      const size = bytes.readUInt32BE(at + 1) - 4;
      if (size < 0) throw new Error('Connection terminated: the server does not speak the protocol');
      if (size > LARGE_ROW_BYTES || this.gathered > GATHERED_BYTES) {
        // Whoever decides on this message must have heard of those before it.
        if (passed < at) this.pass(bytes.subarray(passed, at));
        passed = at;
      }
      this.reader = this.readerFor(type, size);
      this.bytesLeft = size;
      at += HEADER_BYTES;
      if (this.reader) {
        if (passed < at - HEADER_BYTES) this.pass(bytes.subarray(passed, at - HEADER_BYTES));
        passed = at;
      }
    }
    if (at < bytes.length) this.unread = bytes.subarray(at);
    if (passed < at) this.pass(at - passed === bytes.length ? bytes : bytes.subarray(passed, at));
  }

  private read(reader: MessageReader, piece: Buffer): void {
    reader.add(piece);
    if (this.bytesLeft > 0) return;
    this.reader = undefined;
    reader.end();
  }

  /** Undefined lets the message through. */
  private readerFor(type: number | undefined, size: number): MessageReader | undefined {
    if (type === DATA_ROW) return this.rowReader(size);
    if (type === ERROR) this.gathered = 0;
    if (type === READY) this.endQuery();
    if (size <= LARGE_MESSAGE_BYTES) return undefined;
    return type === ERROR || type === NOTICE ? new ClippedReport(type, this.pass) : SKIP;
  }

  private rowReader(size: number): MessageReader | undefined {
    const { taker } = this;
    if (taker === 'nobody') return SKIP;
    if (!taker) return (this.gathered += size + ROW_OBJECT_BYTES) > GATHERED_BYTES ? SKIP : undefined;
    const large = size > LARGE_ROW_BYTES;
    const room = taker.admit(size, large);
    if (room) this.holdStill(room);
    return large && taker.takeLargeRow ? new WholeMessage(size, (row) => taker.takeLargeRow?.(row)) : undefined;
  }

  /** A query that has lost rows must not pass for one that worked. */
  private endQuery(): void {
    const overflowed = this.gathered > GATHERED_BYTES;
    this.taker = undefined;
    this.gathered = 0;
    if (overflowed) this.pass(errorMessage('54000', `The rows are larger than the limit of ${GATHERED_BYTES} bytes`));
  }

  private holdStill(room: Promise<void>): void {
    this.waiting = true;
    this.socket.pause();
    room.then(
      () => {
        this.waiting = false;
        this.socket.resume();
        this.receive(Buffer.alloc(0));
      },
      (error: unknown) => this.socket.destroy(error as Error),
    );
  }
}

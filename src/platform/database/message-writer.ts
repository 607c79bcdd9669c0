const INITIAL_BYTES = 16 * 1024;

/** Up to here a loop beats a call into Node's encoder. */
const SHORT_TEXT = 48;

const BIND = 0x42;
const TEXT = 0;
const BINARY = 1;

export type BoundValue = string | Buffer | null;

/**
 * Lays protocol messages end to end. pg-protocol's own writer makes and grows several buffers for each Bind, which is
 * the one message that differs from request to request.
 */
export class MessageWriter {
  private buffer = Buffer.allocUnsafe(INITIAL_BYTES);
  private length = 0;

  clear(): void {
    this.length = 0;
  }

  add(message: Buffer): void {
    this.reserve(message.length);
    this.buffer.set(message, this.length);
    this.length += message.length;
  }

  /** Binds values to the unnamed portal, whose results are text. */
  bind(statement: string, values: readonly BoundValue[]): void {
    this.reserve(16 + 3 * statement.length + 2 * values.length);
    const start = this.length;
    const { buffer } = this;
    buffer[start] = BIND;
    buffer[start + 5] = 0;
    let at = start + 6 + this.writeText(statement, start + 6);
    buffer[at++] = 0;
    const formats = values.some((value) => value instanceof Buffer) ? values : [];
    at = buffer.writeUInt16BE(formats.length, at);
    for (const value of formats) at = buffer.writeUInt16BE(value instanceof Buffer ? BINARY : TEXT, at);
    this.length = buffer.writeUInt16BE(values.length, at);

    for (const value of values) this.addValue(value);
    this.reserve(2);
    this.length = this.buffer.writeUInt16BE(0, this.length);
    this.buffer.writeInt32BE(this.length - start - 1, start + 1);
  }

  /** Gives all that was written. */
  take(): Buffer {
    const written = this.buffer.subarray(0, this.length);
    this.clear();
    if (this.buffer.length === INITIAL_BYTES) return Buffer.from(written);
    // A large body's buffer is handed over whole, and not kept.
    this.buffer = Buffer.allocUnsafe(INITIAL_BYTES);
    return written;
  }

  private addValue(value: BoundValue): void {
    if (typeof value === 'string') {
      this.reserve(4 + (value.length < 1024 ? 3 * value.length : Buffer.byteLength(value)));
      const bytes = this.writeText(value, this.length + 4);
      this.length = this.buffer.writeInt32BE(bytes, this.length) + bytes;
      return;
    }
    this.reserve(4);
    this.length = this.buffer.writeInt32BE(value?.length ?? -1, this.length);
    if (value) this.add(value);
  }

  /** Gives the number of bytes. */
  private writeText(text: string, at: number): number {
    const { buffer } = this;
    if (text.length > SHORT_TEXT) return buffer.write(text, at);
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code > 0x7f) return buffer.write(text, at);
      buffer[at + index] = code;
    }
    return text.length;
  }

  private reserve(bytes: number): void {
    const needed = this.length + bytes;
    if (needed <= this.buffer.length) return;
    const larger = Buffer.allocUnsafe(Math.max(needed + INITIAL_BYTES, 2 * this.length));
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
  }
}

import { setImmediate as nextTurn } from 'node:timers/promises';

/** Takes the content of one message, piece by piece. */
export interface MessageReader {
  add(piece: Buffer): void;
  end(): void;
}

/** Values in PostgreSQL's text form, unconverted. */
export type TextRow = readonly (string | null)[] & {
  /** In a large row, the statement's `body`, whose own column is then null. */
  readonly body?: Buffer;
};

/** The column that holds an answer, and how its text stands for bytes. */
export interface BodyColumn {
  readonly index: number;
  readonly encoding?: 'hex' | 'base64';
}

const FIELD_BYTES = 256 * 1024;
/** Whole pairs of hex digits, and whole lines of PostgreSQL's base64. */
const SLICE_BYTES = 2 * 77 * 8192;
const NUL = Buffer.alloc(1);

export const SKIP: MessageReader = { add: () => undefined, end: () => undefined };

function report(type: number, fields: readonly Buffer[]): Buffer {
  const message = Buffer.concat([Buffer.from([type, 0, 0, 0, 0]), ...fields, NUL]);
  message.writeUInt32BE(message.length - 1, 1);
  return message;
}

/** An error as PostgreSQL would send it. */
export const errorMessage = (code: string, text: string): Buffer =>
  report(0x45, [Buffer.from(`SERROR\0C${code}\0M${text}\0`)]);

/** An error or a notice, with each of its texts cut to a size that is safe to decode, log and answer with. */
export class ClippedReport implements MessageReader {
  private readonly kept: Buffer[] = [];
  private fieldBytes = 0;

  constructor(
    private readonly type: number,
    private readonly pass: (message: Buffer) => void,
  ) {}

  add(piece: Buffer): void {
    for (let at = 0; at < piece.length;) {
      const nul = piece.indexOf(0, at);
      const end = nul < 0 ? piece.length : nul;
      const room = FIELD_BYTES - this.fieldBytes;
      if (room > 0) this.kept.push(piece.subarray(at, Math.min(end, at + room)));
      this.fieldBytes += end - at;
      if (nul < 0) return;
      if (this.fieldBytes > 0) this.kept.push(NUL);
      this.fieldBytes = 0;
      at = nul + 1;
    }
  }

  end(): void {
    this.pass(report(this.type, this.kept));
  }
}

/** Gathers a message in one buffer of its exact size. */
export class WholeMessage implements MessageReader {
  private content: Buffer | undefined;
  private filled = 0;

  constructor(
    private readonly size: number,
    private readonly take: (content: Buffer) => void,
  ) {}

  add(piece: Buffer): void {
    // Not before, since the message may have had to wait for room.
    this.content ??= Buffer.allocUnsafe(this.size);
    this.filled += piece.copy(this.content, this.filled);
  }

  end(): void {
    if (this.content) this.take(this.content);
  }
}

/** Reads a row's content, and leaves its body where it lies. */
export function readRow(content: Buffer, bodyColumn: BodyColumn | undefined): TextRow {
  const row: (string | null)[] & { body?: Buffer } = [];
  for (let at = 2; at < content.length;) {
    const length = content.readInt32BE(at);
    const value = length < 0 ? undefined : content.subarray(at + 4, at + 4 + length);
    const isBody = row.length === bodyColumn?.index;
    if (isBody) row.body = value;
    row.push(value && !isBody ? value.toString() : null);
    at += 4 + Math.max(length, 0);
  }
  return row;
}

/** Turns encoded text into its bytes, in the same memory, and lets other requests run meanwhile. */
export async function decodeInPlace(text: Buffer, encoding: 'hex' | 'base64'): Promise<Buffer> {
  let length = 0;
  for (let at = 0; at < text.length; at += SLICE_BYTES) {
    length += text.write(text.toString('latin1', at, at + SLICE_BYTES), length, encoding);
    await nextTurn();
  }
  return text.subarray(0, length);
}

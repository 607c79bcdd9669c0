import { isAscii, isUtf8 } from 'node:buffer';
import { type ApiError, errors } from '@rowgate/errors';
import { JoinedText, type Paced, STRIDE } from '@rowgate/parsing';
import iconv from 'iconv-lite';

export const REPLACEMENT_CHARACTER = '\uFFFD';

const PIECE_BYTES = 4 * STRIDE;

/** UTF-32 comes first, because its little-endian mark begins with that of UTF-16. */
const BYTE_ORDER_MARKS = [
  ['UTF-32LE', Buffer.of(0xff, 0xfe, 0, 0)],
  ['UTF-32BE', Buffer.of(0, 0, 0xfe, 0xff)],
  ['UTF-16LE', Buffer.of(0xff, 0xfe)],
  ['UTF-16BE', Buffer.of(0xfe, 0xff)],
  ['UTF-8', Buffer.of(0xef, 0xbb, 0xbf)],
] as const;

export interface Decoded {
  /** Has a replacement character for each run of bytes that could not be read. */
  readonly text: string;
  readonly encoding: string;
  /** Says where the first such run is. */
  readonly fault?: ApiError;
}

/** Reads a body as text. A byte-order mark wins over the declared charset; with neither, the body must be UTF-8. */
export function* decodeText(bytes: Buffer, charset: string | undefined): Paced<string> {
  const { text, fault } = yield* decodeLeniently(bytes, charset);
  if (fault) throw fault;
  return text;
}

/** For readers that can name the place of a fault better than by line. */
export function* decodeLeniently(bytes: Buffer, charset: string | undefined): Paced<Decoded> {
  const encoding = markedEncoding(bytes) ?? declaredEncoding(charset) ?? unmarkedEncoding(bytes);
  const isValidUtf8 = encoding === 'UTF-8' && isUtf8(bytes);
  if (isValidUtf8 && (bytes.length <= PIECE_BYTES || isAscii(bytes))) {
    return { text: withoutMark(bytes.toString()), encoding };
  }

  if (!iconv.encodingExists(encoding)) throw errors.unknownCharset(encoding);
  const text = withoutMark(yield* decodeInPieces(bytes, iconv.getDecoder(encoding, { stripBOM: false })));
  const faultAt = isValidUtf8 ? -1 : findFault(bytes, text, encoding);
  if (faultAt < 0) return { text, encoding };
  return { text, encoding, fault: errors.undecodableBody(encoding, yield* placeOf(text, faultAt)) };
}

function* decodeInPieces(bytes: Buffer, decoder: ReturnType<typeof iconv.getDecoder>): Paced<string> {
  const text = new JoinedText('');
  for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
    if (start > 0) yield;
    text.add(decoder.write(bytes.subarray(start, start + PIECE_BYTES)));
  }
  text.add(decoder.end() ?? '');
  return text.between('', '');
}

function* placeOf(text: string, position: number): Paced<{ line: number; character: number }> {
  let [line, lineStart] = [1, 0];
  for (const end of text.slice(0, position).matchAll(/\r\n|\r|\n/g)) {
    lineStart = end.index + end[0].length;
    if (++line % STRIDE === 0) yield;
  }
  return { line, character: position - lineStart + 1 };
}

function markedEncoding(bytes: Buffer): string | undefined {
  const first = bytes[0];
  if (first === undefined || (first > 0 && first < 0xef)) return undefined;
  return BYTE_ORDER_MARKS.find(([, mark]) => mark.equals(bytes.subarray(0, mark.length)))?.[0];
}

function declaredEncoding(charset: string | undefined): string | undefined {
  if (!charset) return undefined;
  if (/^(utf-?8(-sig)?|(us-)?ascii)$/i.test(charset)) return 'UTF-8';
  // As in browsers: files called Latin-1 hold the euro signs and curly quotes of its Windows superset.
  if (/^(iso[-_]?8859[-_]1|latin-?1)$/i.test(charset)) return 'windows-1252';
  // The decoder knows these too, but they are no character sets.
  if (/base\W*64|hex|binary|internal|proto|constructor/i.test(charset)) throw errors.unknownCharset(charset);
  return charset;
}

/** No text that PostgreSQL stores has a NUL, so one in the first character can only be half of a UTF-16 unit. */
function unmarkedEncoding(bytes: Buffer): string {
  if (bytes.length % 2 === 1 || (bytes[0] === 0) === (bytes[1] === 0)) return 'UTF-8';
  return bytes[0] === 0 ? 'UTF-16BE' : 'UTF-16LE';
}

function withoutMark(text: string): string {
  return text.startsWith('\uFEFF') ? text.replace(/^\uFEFF+/, '') : text;
}

function findFault(bytes: Buffer, text: string, encoding: string): number {
  if (!/^(utf\W?16|ucs\W?2)/i.test(encoding)) return text.indexOf(REPLACEMENT_CHARACTER);
  // The UTF-16 decoder lets half a surrogate pair through, and drops an odd last byte.
  return bytes.length % 2 === 1 ? text.length : text.search(/\p{Surrogate}/u);
}

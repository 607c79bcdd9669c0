import { promisify } from 'node:util';
import { brotliDecompress, gunzip, gunzipSync, inflate, inflateSync, type ZlibOptions } from 'node:zlib';
import { errors } from '@rowgate/errors';
import { FREE_BYTES } from '@platform/memory';
import { Pace, type PacedRequest } from './pace';

export interface BodyRequest extends PacedRequest {
  /** Set by the guard. */
  maxBodyBytes: number;
  /** The body, once a route has read it. A second attempt at the request needs it again. */
  bodyBytes?: Buffer;
}

interface Decompressor {
  readonly open: (bytes: Buffer, options: ZlibOptions) => Promise<Buffer>;
  /** Brotli has none, because it may fill a window of 16 MiB before it gives its first byte. */
  readonly openAtOnce?: (bytes: Buffer, options: ZlibOptions) => Buffer;
}

const DECOMPRESSORS = new Map<string, Decompressor>([
  ['gzip', { open: promisify(gunzip), openAtOnce: gunzipSync }],
  ['deflate', { open: promisify(inflate), openAtOnce: inflateSync }],
  ['br', { open: promisify(brotliDecompress) }],
]);

const CHUNK_BYTES = 256 * 1024;

const closedEarly = (): Error => errors.malformedRequest('The connection closed before the body was read');

/** Reads a body whole. Routes call this after the guard, so strangers cannot make the server buffer anything. */
export function readBody(request: BodyRequest): Buffer | Promise<Buffer> {
  if (request.bodyBytes) return request.bodyBytes;
  // A small body has usually arrived with its head, and lies unread in the stream.
  const waiting = request.complete && !request.destroyed && !request.readableDidRead;
  const small = request.readableLength <= Math.min(request.maxBodyBytes, FREE_BYTES);
  if (waiting && small && request.headers['content-encoding'] === undefined) {
    return (request.bodyBytes = (request.read() as Buffer | null) ?? Buffer.alloc(0));
  }
  return readInTurn(request);
}

async function readInTurn(request: BodyRequest): Promise<Buffer> {
  const { headers, maxBodyBytes } = request;
  if (Number(headers['content-length']) > maxBodyBytes) throw errors.bodyTooLarge(maxBodyBytes);
  if (request.destroyed) throw closedEarly();
  const encoding = headers['content-encoding']?.toLowerCase() ?? 'identity';
  const decompressor = DECOMPRESSORS.get(encoding);
  if (!decompressor && encoding !== 'identity') throw errors.unsupportedEncoding(encoding);
  const sent = await receive(request);
  return (request.bodyBytes = decompressor ? await decompress(request, sent, decompressor) : sent);
}

/** Takes room for the bytes as they arrive, so that announcing a large body reserves nothing. */
function receive(request: BodyRequest): Promise<Buffer> {
  const { maxBodyBytes, holding } = request;
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    let room: Promise<void> | undefined;
    const pace = new Pace(request, () => fail(errors.bodyTooSlow()));

    const fail = (error: Error): void => {
      pace.stop();
      chunks.length = 0;
      request.off('data', collect).off('end', finish).resume();
      reject(error);
    };
    const collect = (chunk: Buffer): void => {
      size += chunk.length;
      if (size > maxBodyBytes) {
        fail(errors.bodyTooLarge(maxBodyBytes));
        return;
      }
      chunks.push(chunk);
      pace.moved(chunk.length);
      room = holding?.cover('body', size, { signal: holding.end });
      if (!room) return;
      pace.excused = true;
      request.pause();
      room.then(() => {
        pace.excused = false;
        request.resume();
      }, fail);
    };
    const finish = (): void => {
      pace.stop();
      const join = (): Buffer => Buffer.concat(chunks.splice(0), size);
      resolve(room ? room.then(join) : join());
    };

    request.on('data', collect).on('end', finish);
    request.on('error', () => fail(closedEarly()));
  });
}

/** Its size is not known beforehand, so a body that is not small opens only once there is room for the largest. */
async function decompress(request: BodyRequest, sent: Buffer, { open, openAtOnce }: Decompressor): Promise<Buffer> {
  const { maxBodyBytes, holding } = request;
  try {
    const maxOutputLength = Math.min(maxBodyBytes, FREE_BYTES);
    if (openAtOnce && sent.length <= FREE_BYTES) return openAtOnce(sent, { maxOutputLength });
  } catch {
    // It is larger, or has a fault that is found again below.
  }
  await holding?.cover('body', maxBodyBytes, { signal: holding.end });
  let size = 0;
  try {
    const body = await open(sent, { maxOutputLength: maxBodyBytes, chunkSize: CHUNK_BYTES });
    size = body.length;
    return body;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') throw errors.bodyTooLarge(maxBodyBytes);
    throw errors.invalidBody(`The body does not match its Content-Encoding: ${message}`);
  } finally {
    holding?.trimBody(size);
  }
}

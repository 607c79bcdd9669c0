import type { IncomingMessage } from 'node:http';
import type { Readable, Transform } from 'node:stream';
import { createBrotliDecompress, createGunzip, createInflate } from 'node:zlib';
import { errors } from '@rowgate/errors';

export interface BodyRequest extends IncomingMessage {
  /** Set by the guard. */
  maxBodyBytes: number;
  /** The body, once a route has read it. A second attempt at the request needs it again. */
  bodyBytes?: Buffer;
}

const DECOMPRESSORS = new Map<string, () => Transform>([
  ['gzip', createGunzip],
  ['deflate', createInflate],
  ['br', createBrotliDecompress],
]);

function decompressed(request: IncomingMessage): Readable {
  const encoding = request.headers['content-encoding']?.toLowerCase() ?? 'identity';
  if (encoding === 'identity') return request;
  const create = DECOMPRESSORS.get(encoding);
  if (!create) throw errors.unsupportedEncoding(encoding);
  return request.pipe(create());
}

/** Reads a body whole. Routes call this after the guard, so strangers cannot make the server buffer anything. */
export function readBody(request: BodyRequest): Buffer | Promise<Buffer> {
  if (request.bodyBytes) return request.bodyBytes;
  const limit = request.maxBodyBytes;
  // A small body has usually arrived with its head, and lies unread in the stream.
  const waiting = request.complete && !request.destroyed && !request.readableDidRead;
  if (waiting && request.readableLength <= limit && request.headers['content-encoding'] === undefined) {
    return (request.bodyBytes = (request.read() as Buffer | null) ?? Buffer.alloc(0));
  }
  return collectBody(request, limit);
}

function collectBody(request: BodyRequest, limit: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    if (Number(request.headers['content-length']) > limit) throw errors.bodyTooLarge(limit);
    if (request.destroyed) throw errors.malformedRequest('The connection closed before the body was read');
    const stream = decompressed(request);
    const chunks: Buffer[] = [];
    let size = 0;

    const fail = (error: Error): void => {
      stream.off('data', collect);
      if (stream !== request) {
        request.unpipe();
        stream.destroy();
      }
      request.resume();
      reject(error);
    };
    const collect = (chunk: Buffer): void => {
      size += chunk.length;
      if (size > limit) fail(errors.bodyTooLarge(limit));
      else chunks.push(chunk);
    };

    stream.on('data', collect);
    stream.on('end', () => {
      if (size <= limit) resolve((request.bodyBytes = Buffer.concat(chunks, size)));
    });
    request.on('error', () => {
      fail(errors.malformedRequest('The connection closed before the body was read'));
    });
    if (stream !== request) {
      stream.on('error', (error) => {
        fail(errors.invalidBody(`The body does not match its Content-Encoding: ${error.message}`));
      });
    }
  });
}

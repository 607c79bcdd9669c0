import type { IncomingMessage } from 'node:http';
import type { Readable, Transform } from 'node:stream';
import { createBrotliDecompress, createGunzip, createInflate } from 'node:zlib';
import { errors } from '@rowgate/errors';
import type { ApiRequest } from './api-request';

const DECOMPRESSORS = new Map<string, () => Transform>([
  ['gzip', createGunzip],
  ['deflate', createInflate],
  ['br', createBrotliDecompress],
]);

const bodies = new WeakMap<IncomingMessage, Buffer>();

/** The body that a route has read. A second attempt at the request needs it again. */
export const bodyRead = (request: IncomingMessage): Buffer | undefined => bodies.get(request);

function decompressed(request: IncomingMessage): Readable {
  const encoding = request.headers['content-encoding']?.toLowerCase() ?? 'identity';
  if (encoding === 'identity') return request;
  const create = DECOMPRESSORS.get(encoding);
  if (!create) throw errors.unsupportedEncoding(encoding);
  return request.pipe(create());
}

/** Reads a body whole. Routes call this after the guard, so strangers cannot make the server buffer anything. */
export function readBody(request: ApiRequest): Promise<Buffer> {
  const known = bodies.get(request);
  if (known) return Promise.resolve(known);
  const limit = request.limits.bodyBytes;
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
      const body = Buffer.concat(chunks, size > limit ? 0 : size);
      bodies.set(request, body);
      resolve(body);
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

import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { promisify } from 'node:util';
import { constants, createGzip, gzip } from 'node:zlib';
import type { Request } from 'express';
import { headerName } from '@platform/reply';
import { exchangeOf } from './exchange';

type Headers = Record<string, string | string[]>;

/** JSON repeats its keys, so the fastest level already takes most of what there is to gain. */
const LEVEL = constants.Z_BEST_SPEED;
const TEXTUAL = /^text\/|^[^;]*(?:json|xml)/i;

export const isLarge = (request: IncomingMessage, bytes: number): boolean => {
  const from = exchangeOf(request)?.compressFrom ?? Infinity;
  return from !== Infinity && bytes >= from;
};

/** The headers of a large answer, and whether its body is to be compressed. `given` may be shared, and is not changed. */
export function negotiateEncoding(request: IncomingMessage, given: Headers): { headers: Headers; compress: boolean } {
  const valueOf = (name: string): string => String(given[headerName(given, name) ?? name] ?? '');
  const vary = valueOf('Vary');
  const headers = { ...given };
  headers[headerName(given, 'Vary') ?? 'Vary'] = vary === '' ? 'Accept-Encoding' : `${vary}, Accept-Encoding`;
  const compress =
    request.headers['accept-encoding'] !== undefined &&
    TEXTUAL.test(valueOf('Content-Type')) &&
    valueOf('Content-Encoding') === '' &&
    !/no-transform/i.test(valueOf('Cache-Control')) &&
    (request as Partial<Request>).acceptsEncodings?.('gzip', 'identity') === 'gzip';
  if (compress) headers['Content-Encoding'] = 'gzip';
  return { headers, compress };
}

/** Runs on the thread pool. */
export const compressBody = (body: Buffer): Promise<Buffer> => promisify(gzip)(body, { level: LEVEL });

/** Reads no further ahead than its reader, and flushes each chunk, so rows arrive as early as they would uncompressed. */
export async function* compressStream(stream: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const output: Buffer[] = [];
  const compressor = createGzip({ level: LEVEL, flush: constants.Z_SYNC_FLUSH });
  compressor.on('data', (bytes: Buffer) => output.push(bytes));
  try {
    for await (const chunk of stream) {
      await new Promise((resolve) => compressor.write(chunk, resolve));
      yield Buffer.concat(output.splice(0));
    }
    await once(compressor.end(), 'end');
    yield Buffer.concat(output);
  } finally {
    compressor.destroy();
  }
}

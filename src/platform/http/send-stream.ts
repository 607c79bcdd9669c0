import type { ServerResponse } from 'node:http';
import type { Reply } from '@platform/reply';
import { compressStream, isLarge, negotiateEncoding } from './compression';
import { breakOff, endBody, writeBody } from './write-body';

/** Sends a body as fast as the client takes it. One that is cut short, for any reason, ends in a broken connection. */
export async function sendStream(response: ServerResponse, reply: Reply, stream: AsyncIterable<Buffer>): Promise<void> {
  // Its size is not known in time, so a stream counts as large.
  const { headers, compress } = isLarge(response.req, Infinity)
    ? negotiateEncoding(response.req, reply.headers)
    : { headers: reply.headers, compress: false };
  response.writeHead(reply.status, headers);
  let complete = false;
  try {
    complete =
      response.req.method === 'HEAD' || (await writeBody(response, compress ? compressStream(stream) : stream));
  } finally {
    if (complete) endBody(response);
    else breakOff(response);
  }
}

import type { ServerResponse } from 'node:http';
import { afterWork } from '@platform/concurrency';
import type { Reply, ReplyHeaders } from '@platform/reply';
import { compressBody, isLarge, negotiateEncoding } from './compression';
import type { PacedRequest } from './pace';
import { endBody, writeBody } from './write-body';

/** A longer answer leaves in slices, so that a client that takes none of them is noticed. */
const ONE_WRITE_BYTES = 256 * 1024;

function write(response: ServerResponse, { status, statusText }: Reply, headers: ReplyHeaders, bytes: Buffer): void {
  const bodiless = status === 204 || status === 304 || (response.req.method === 'HEAD' && bytes.length === 0);
  if (!bodiless) headers['Content-Length'] = String(bytes.length);
  response.writeHead(status, statusText, headers);
  if (!bodiless && bytes.length > ONE_WRITE_BYTES) {
    writeBody(response, [bytes])
      .then((complete) => complete && endBody(response))
      .catch(() => response.destroy());
    return;
  }
  afterWork(() => {
    try {
      endBody(response, bodiless ? undefined : bytes);
    } catch {
      // A host's middleware may have wrapped `end`, and its fault must not cost other requests their answers.
      response.destroy();
    }
  });
}

/** The answer leaves after this returns, with the other writes of the turn or once it is compressed. */
export function sendReply(response: ServerResponse, reply: Reply): void {
  const { body = '' } = reply;
  // Node writes a string body together with the head, which would encode the head's bytes as UTF-8 a second time.
  const bytes = typeof body === 'string' ? Buffer.from(body) : body;
  (response.req as PacedRequest).holding?.note(bytes.length);
  if (!isLarge(response.req, reply.omittedBytes ?? bytes.length)) {
    write(response, reply, reply.headers, bytes);
    return;
  }
  const { headers, compress } = negotiateEncoding(response.req, reply.headers);
  if (!compress || bytes.length === 0) {
    write(response, reply, headers, bytes);
    return;
  }
  compressBody(bytes)
    .then((compressed) => write(response, reply, headers, compressed))
    .catch(() => response.destroy());
}

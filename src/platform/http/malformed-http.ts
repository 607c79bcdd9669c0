import { type RequestListener, type Server, type ServerResponse, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import { type ApiError, errors } from '@rowgate/errors';
import { JSON_TYPE } from '@platform/reply';
import type { Edge } from './edge';
import { looksLikeUrl, maxHeadBytes } from './head-size';
import { oneAtATime, responseOn } from './pipelining';
import { sendReply } from './send-reply';

/** How long a refused client may go on sending. Closing on unread bytes would reset the connection and lose the answer. */
const LINGER_MS = 1000;

type ParserError = Error & { code?: string; reason?: string; rawPacket?: Buffer; bytesParsed?: number };

function describe(cause: ParserError, maxUrlBytes: number): ApiError {
  const { code, reason = 'it cannot be parsed', rawPacket, bytesParsed = 0 } = cause;
  if (code === 'HPE_HEADER_OVERFLOW') {
    const inUrl = rawPacket !== undefined && looksLikeUrl(rawPacket, bytesParsed);
    return inUrl ? errors.urlTooLong(maxUrlBytes) : errors.headTooLarge(maxHeadBytes(maxUrlBytes));
  }
  if (code === 'ERR_HTTP_REQUEST_TIMEOUT') return errors.requestTimeout();
  return errors
    .malformedRequest(`The request is not valid HTTP: ${reason}`)
    .with({ hint: 'In a URL, percent-encode spaces and everything outside ASCII.' });
}

/** Sockets whose refusal waits for an earlier answer. The parser reports every further packet too. */
const postponed = new WeakSet<Duplex>();

function refuse(error: ApiError, socket: Duplex, edge: Edge): void {
  if (socket.writableEnded) return;
  const current = responseOn(socket);
  // The fault lies after a whole request, which may be a write and is owed its own answer.
  if (socket.writable && current?.req.complete) {
    if (postponed.has(socket)) return;
    postponed.add(socket);
    current.once('finish', () => {
      postponed.delete(socket);
      refuse(error, socket, edge);
    });
    return;
  }
  // An answer that has begun must not have another written into it.
  if (!socket.writable || current?.headersSent) {
    socket.destroy();
    return;
  }
  const { status, body } = error;
  const json = JSON.stringify(body);
  const common = edge.commonHeaders().map(String);
  const head = [
    `HTTP/1.1 ${status} ${STATUS_CODES[status] ?? ''}`,
    `Content-Type: ${JSON_TYPE}`,
    `Content-Length: ${Buffer.byteLength(json)}`,
    'Connection: close',
    ...common.flatMap((name, index) => (index % 2 === 0 ? [`${name}: ${common[index + 1] ?? ''}`] : [])),
  ];
  socket.end(`${head.join('\r\n')}\r\n\r\n${json}`);
  setTimeout(() => socket.destroy(), LINGER_MS).unref();
}

function sendError(response: ServerResponse, { status, body }: ApiError): void {
  sendReply(response, { status, headers: { 'Content-Type': JSON_TYPE }, body: JSON.stringify(body) });
}

/** Takes the place of Node's `requireHostHeader`, whose refusal has no body. */
export function requireHost(listener: RequestListener): RequestListener {
  return (request, response) => {
    if (request.headers.host !== undefined || request.httpVersion !== '1.1') {
      listener(request, response);
      return;
    }
    const error = errors.malformedRequest('The request has no Host header');
    sendError(response, error.with({ hint: 'HTTP/1.1 needs one, such as "Host: localhost".' }));
  };
}

/** Gives the usual error body to the requests that Node refuses before any route sees them. */
export function refuseMalformedHttp(server: Server, maxUrlBytes: number, edge: () => Edge): void {
  server.on('clientError', (cause, socket) => refuse(describe(cause, maxUrlBytes), socket, edge()));
  server.on(
    'checkExpectation',
    oneAtATime((request, response) => {
      if (edge().admit(request, response)) sendError(response, errors.unknownExpectation());
    }),
  );
}

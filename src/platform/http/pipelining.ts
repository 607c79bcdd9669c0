import { type RequestListener, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';

/** Node reads on while requests wait, so a client could otherwise fill the memory with them. */
const MAX_WAITING = 100;

const waiting = new WeakMap<Socket, number>();

/**
 * Starts a pipelined request only once the one before it is answered. Node starts them all at once, and never says that
 * a queued answer's client has left, or that the connection will close before that answer's turn.
 */
export function oneAtATime(listener: RequestListener): RequestListener {
  return (request, response) => {
    if (response.socket !== null) {
      listener(request, response);
      return;
    }
    const { socket } = request;
    const count = (change: number): number => {
      const total = (waiting.get(socket) ?? 0) + change;
      waiting.set(socket, total);
      return total;
    };
    if (count(1) > MAX_WAITING) socket.destroy();
    response.once('socket', () => {
      count(-1);
      // Node is still handing the socket over.
      process.nextTick(() => !socket.destroyed && listener(request, response));
    });
  };
}

/** Node ties a response to its socket until the last byte has left, and has no public name for the link. */
export const responseOn = (socket: Duplex): ServerResponse | null | undefined =>
  (socket as { _httpMessage?: ServerResponse | null })._httpMessage;

import { PassThrough } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { MessageGate } from '@platform/database/message-gate';

function message(type: string, content: Buffer | string) {
  const bytes = Buffer.concat([Buffer.from(`${type}....`), Buffer.from(content)]);
  bytes.writeUInt32BE(bytes.length - 1, 1);
  return bytes;
}

const LARGE_ROW = Buffer.alloc(70_000, 'row');
const [SMALL, DONE, READY] = [message('D', 'small'), message('C', 'SELECT 3\0'), message('Z', 'I')];
const SENT = Buffer.concat([
  message('2', ''),
  SMALL,
  message('D', LARGE_ROW),
  message('S', Buffer.alloc(300_000, 's')),
  SMALL,
  message('N', `M${'n'.repeat(300_000)}\0Hhint\0\0`),
  DONE,
  READY,
]);
const CLIPPED = message('N', `M${'n'.repeat(256 * 1024 - 1)}\0Hhint\0\0`);
const PASSED = Buffer.concat([message('2', ''), SMALL, SMALL, CLIPPED, DONE, READY]);

test.each([13, 16, 1021, 70_022, SENT.length])('gives the same in chunks of %d bytes, with waits', async (size) => {
  const socket = new PassThrough();
  const [passed, rows]: [Buffer[], Buffer[]] = [[], []];
  const gate = new MessageGate(socket, (bytes) => passed.push(bytes));
  gate.taker = { admit: () => nextTurn(), takeLargeRow: (row) => rows.push(row) };
  for (let at = 0; at < SENT.length; at += size) socket.write(SENT.subarray(at, at + size));
  for (let turn = 0; turn < 20; turn++) await nextTurn();
  expect([Buffer.concat(passed).equals(PASSED), rows.map((row) => row.equals(LARGE_ROW))]).toEqual([true, [true]]);
});

test('a failure of the parser ends the connection, and not the process', async () => {
  const socket = new PassThrough();
  const failure = new Error('Cannot decode');
  new MessageGate(socket, () => {
    throw failure;
  });
  expect(await new Promise((resolve) => socket.on('error', resolve).write(SMALL))).toBe(failure);
});

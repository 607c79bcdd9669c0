import fc from 'fast-check';
import { serialize } from 'pg-protocol';
import { MessageWriter } from '@platform/database/message-writer';

const text = fc
  .tuple(fc.string({ unit: 'binary' }), fc.constantFrom(1, 200, 5000))
  .map(([part, times]) => part.repeat(times));
const bytes = fc.uint8Array().map((array) => Buffer.from(array));

it("writes a Bind as pg's own serializer does, however large", () => {
  const writer = new MessageWriter();
  const binds = fc.array(
    fc.tuple(fc.stringMatching(/^\w*$/), fc.array(fc.oneof(text, bytes, fc.constant(null))), bytes),
  );
  fc.assert(
    fc.property(binds, (messages) => {
      const expected = messages.map(([statement, rest, last]) => {
        // With one binary value, both list a format for each.
        const values = [...rest, last];
        writer.bind(statement, values);
        const theirs = serialize.bind({ statement, values });
        // pg ends with one result format, text. We end with none, which means the same.
        const ours = Buffer.concat([theirs.subarray(0, -4), Buffer.alloc(2)]);
        ours.writeInt32BE(ours.length - 1, 1);
        return ours;
      });
      expect(writer.take().equals(Buffer.concat(expected))).toBe(true);
    }),
    { seed: 20261220, numRuns: 60 },
  );
});

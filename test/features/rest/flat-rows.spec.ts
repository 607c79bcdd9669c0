import fc from 'fast-check';
import { atOnce } from '@rowgate/parsing';
import { scanFlatRows as scan } from '../../../libs/postgrest/body/flat-rows';

const scanFlatRows = (json: string) => atOnce(scan(json));
const scalar = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.boolean(),
  fc.constant(null),
);
const body = fc
  .tuple(fc.array(fc.record({ id: scalar, b_2: scalar }), { minLength: 1 }), fc.constantFrom(0, 2))
  .map(([rows, indent]) => JSON.stringify(rows, null, indent));
const seeded = { seed: 20261220, numRuns: 2000 };

describe('the scan of a bulk body', () => {
  it('counts flat rows and finds their keys', () => {
    fc.assert(
      fc.property(body, (json) => {
        expect(scanFlatRows(json)).toEqual({ keys: ['id', 'b_2'], count: JSON.parse(json).length });
      }),
      seeded,
    );
  });

  it('accepts a damaged body only where JSON.parse finds the same rows', () => {
    const damage = fc.constantFrom('', ',', '"', '\\', '{', '}', '[', ']', ':', '0', '\n', 'x', '\u00a0');
    let refused = 0;
    fc.assert(
      fc.property(body, fc.nat(), fc.nat(1), damage, (whole, place, cut, text) => {
        const at = place % (whole.length + 1);
        const json = whole.slice(0, at) + text + whole.slice(at + cut);
        const found = scanFlatRows(json);
        if (!found) {
          refused++;
          return;
        }
        const keys = JSON.parse(json).map((row: object) => Object.keys(row).sort());
        expect(keys).toEqual(Array(found.count).fill([...found.keys].sort()));
      }),
      seeded,
    );
    expect(refused).toBeGreaterThan(500);
  });

  it.each([
    '[]',
    '{"a":1}',
    '[{"a":1},{"b":1}]',
    '[{"a":1,"b":2},{"b":2,"a":1}]',
    '[{"a":[1]}]',
    '[{"a b":1}]',
    '[{"a":1},]',
  ])('leaves %s to the parser', (json) => {
    expect(scanFlatRows(json)).toBeUndefined();
  });
});

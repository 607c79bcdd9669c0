import { HARBOUR } from './harbour';
import { containing, ids, inBothModes, refused } from './modes';

const applied = (value: string | null) => ({ 'preference-applied': value });
const built = '/ships?id=eq.1&select=built';

inBothModes(
  HARBOUR,
  [
    ['/ports?id=eq.1', ids(1), { prefer: 'calm, return=minimal', answers: applied(null) }],
    ['/ports', refused(400, 'PGRST122', { message: containing('calm') }), { prefer: 'handling=strict, calm' }],
    [
      built,
      [{ built: '2020-06-01T21:00:00+09:00' }],
      { prefer: 'timezone=Asia/Tokyo', answers: applied('timezone=Asia/Tokyo') },
    ],
    [built, [{ built: '2020-06-01T09:00:00-03:00' }], { prefer: 'timezone=-3' }],
    [built, refused(400, '22023'), { prefer: 'timezone=Sea/Atlantis' }],
    ['DELETE /crews', '', { prefer: 'max-affected=1', status: 204, answers: applied(null) }],
    [
      'DELETE /crews',
      '',
      { prefer: 'max-affected=3, handling=strict', status: 204, answers: applied('handling=strict, max-affected=3') },
    ],
  ],
  (call) => {
    test('a write over max-affected is undone', async () => {
      const answer = await call('DELETE /crews', { prefer: 'handling=strict, max-affected=2, tx=commit' });
      expect(answer).toMatchObject({ status: 400, body: { code: 'PGRST124' } });
      expect((await call('/crews')).body).toHaveLength(3);
    });

    test.each([
      ['rollback', 1],
      ['commit', 0],
    ])('tx=%s leaves %i rows', async (end, rows) => {
      await call('DELETE /voyages', { prefer: `tx=${end}` });
      expect((await call('/voyages')).body).toHaveLength(rows);
    });
  },
);

import { eventually } from '../support';
import { type Load, startLoad } from './load';
import { MODES, type Rig, signal } from './rig';

/** A request ends in COMMIT or, when it is one batch, in its own statement. */
const SERVED_A_REQUEST = `application_name = 'rowgate' and (query = 'commit' or query ~ 'count\\(\\*\\) as "rows"')`;
const RETRY_LATER = { status: 503, headers: { 'retry-after': '1' } };

export function outageTests(rig: () => Rig) {
  const loadBoth = () => Promise.all(rig().both.map((server) => startLoad(rig(), server)));
  const terminate = (pid: number) => rig().database.query('select pg_terminate_backend($1)', [pid]);

  const expectOutage = (loads: Load[]) =>
    Promise.all([
      ...loads.map((load) => load.refused()),
      ...rig().both.map(async (server) => {
        expect(await server.status('/health/ready')).toBe(503);
        expect(await server.status('/health/live')).toBe(200);
      }),
    ]);

  async function expectRecovery(loads: Load[]) {
    for (const server of rig().both) await server.ready();
    for (const load of loads) {
      await load.served();
      for (const failure of await load.finish()) {
        const inDoubt = failure.ticket !== undefined && failure.body.code === 'RG001';
        expect(failure).toMatchObject(inDoubt ? { status: 503 } : RETRY_LATER);
      }
    }
  }

  it('is restarted', async () => {
    const loads = await loadBoth();
    await rig().postgres.stop();
    await expectOutage(loads).finally(() => rig().postgres.start());
    await expectRecovery(loads);
  });

  it('is killed', async () => {
    const loads = await loadBoth();
    signal(await rig().freezePostgres(), 'SIGKILL');
    await rig().postgres.stop();
    await expectOutage(loads).finally(() => rig().postgres.start());
    await expectRecovery(loads);
  });

  it('is frozen', async () => {
    const loads = await loadBoth();
    const frozen = await rig().freezePostgres();
    // More than the pool holds, so that some wait in the queue.
    const burst = rig().both.flatMap((server) => Array.from({ length: 25 }, () => server.get('notes')));
    const [answers] = await Promise.all([Promise.all(burst), expectOutage(loads)]);
    signal(frozen, 'SIGCONT');
    for (const answer of answers) expect(answer).toMatchObject(RETRY_LATER);
    await expectRecovery(loads);
  });

  it('terminates every connection, again and again', async () => {
    const loads = await loadBoth();
    for (let round = 0; round < 2; round++) {
      const { rowCount } = await rig().database.query(
        `select pg_terminate_backend(pid) from pg_stat_activity where application_name like 'rowgate%'`,
      );
      expect(rowCount).toBeGreaterThan(1);
      for (const load of loads) await load.served();
    }
    await expectRecovery(loads);
  });

  describe.each(MODES)('ends a connection in %s mode', (mode) => {
    it.each([
      ['before COMMIT', 'early', { ...RETRY_LATER, body: { code: '57P01' } }],
      ['during COMMIT', 'late', { status: 503, body: { code: 'RG001' } }],
    ])('%s, and the write is not run again', async (_, ticket, expected) => {
      const server = rig()[mode];
      const gate = await rig().closeGate();
      const answer = server.send('POST', 'ledger', { ticket }, mode === 'single' ? rig().patient : {});
      await terminate(await gate.waiter());
      await eventually(async () => (await rig().pids(`wait_event = 'advisory'`)).length === 0).finally(gate.open);
      expect(await answer).toMatchObject(expected);
      expect((await server.get(`ledger?ticket=eq.${ticket}`)).body).toEqual([]);
    });

    it('while it is idle, and the read that finds it dead goes on with another', async () => {
      const server = rig()[mode];
      await server.get('notes');
      // The pool hands out the connection that it got back last. Stopped, that one cannot yet say goodbye.
      const [pid] = await rig().pids(`${SERVED_A_REQUEST} order by state_change desc`);
      signal([pid!], 'SIGSTOP');
      await terminate(pid!);
      const answer = server.get('notes?id=eq.1');
      expect(await Promise.race([answer, new Promise((resolve) => setTimeout(resolve, 200, 'held'))])).toBe('held');
      signal([pid!], 'SIGCONT');
      expect(await answer).toMatchObject({ status: 200, body: [{ id: 1 }] });
    });
  });

  it('has one backend frozen past its statement timeout, while another is only slow', async () => {
    const { single, hasty } = rig();
    const gate = await rig().closeGate();
    const slow = single.get('rpc/gate');
    await gate.waiter();
    expect(await single.status('notes', hasty)).toBe(200);
    const idle = await rig().pids(`${SERVED_A_REQUEST} and state = 'idle'`);
    signal(idle, 'SIGSTOP');
    const answer = await single.send('POST', 'ledger', { ticket: 'unanswered' }, hasty).finally(async () => {
      signal(idle, 'SIGCONT');
      await gate.open();
    });
    expect(answer).toMatchObject({ status: 503, body: { code: 'RG001' } });
    expect(await slow).toMatchObject({ status: 200, body: true });
  });
}

import { once } from 'node:events';
import { connect } from 'node:net';
import { eventually } from '../support';
import { startLoad } from './load';
import type { Rig, Server } from './rig';

/** Starts what a stop could break: a write, answers too large for the sockets' buffers, and an idle connection. */
async function holdRequests(rig: Rig, server: Server) {
  const whole = await server.open('GET', 'rpc/document');
  const stream = await server.open('GET', 'lines', undefined, { Accept: 'application/x-ndjson' });
  const idle = connect(Number(new URL(server.url).port), '127.0.0.1').resume();
  idle.write('GET /health/live HTTP/1.1\r\nHost: rowgate\r\n\r\n');
  const idleEnd = once(idle, 'close');
  const gate = await rig.closeGate();
  const write = server.send('POST', 'ledger', { ticket: 'early, and in flight' });
  await gate.waiter();

  return async function expectCleanEnd() {
    await eventually(() =>
      expect(server.get('/health/live')).rejects.toMatchObject({ cause: { code: 'ECONNREFUSED' } }),
    );
    expect(await idleEnd).toEqual([false]);
    await gate.open();
    expect(await write).toMatchObject({ status: 201, headers: { connection: 'close' } });
    expect((await whole.text()).length).toBe(10_000_002);
    expect(stream.headers.get('transfer-encoding')).toBe('chunked');
    expect((await stream.text()).trimEnd().split('\n').length).toBe(10_000);
    expect(await server.process.exited).toMatchObject({ code: 0, stderr: '' });
  };
}

async function expectUnready(server: Server) {
  server.process.child.kill('SIGTERM');
  await eventually(async () =>
    expect(await server.get('/health/ready')).toMatchObject({ status: 503, headers: { connection: 'close' } }),
  );
}

export function stoppingTests(rig: () => Rig) {
  it('fails readiness, serves through the delay, finishes what is in flight and exits 0', async () => {
    const { projects } = rig();
    const expectCleanEnd = await holdRequests(rig(), projects);
    await expectUnready(projects);
    expect(await projects.status('notes')).toBe(200);
    await expectCleanEnd();
  });

  it('fails no request of keep-alive clients, and ends the delay on a second signal', async () => {
    const { single } = rig();
    const expectCleanEnd = await holdRequests(rig(), single);
    const load = await startLoad(rig(), single);
    await expectUnready(single);
    expect(await single.status('/health/live')).toBe(200);
    await load.served();
    expect(await load.finish()).toEqual([]);
    single.process.child.kill('SIGTERM');
    await expectCleanEnd();
  });
}

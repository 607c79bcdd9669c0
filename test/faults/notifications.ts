import { setTimeout as sleep } from 'node:timers/promises';
import { LISTENER_NAME } from '@platform/database/postgres-change-feed';
import { eventually } from '../support';
import { startLoad } from './load';
import { type Rig, signal } from './rig';

export function notificationTests(rig: () => Rig) {
  const listeners = () => rig().pids(`application_name = '${LISTENER_NAME}' and query <> ''`);

  /** A key that the server has cached, and that is then deleted with no word of it reaching the server. */
  async function revokeUnheard(before?: () => void) {
    const { body } = await rig().api.admin.post('/admin/v1/projects/acme/keys').send({ role: 'service' }).expect(201);
    const use = () => rig().projects.status('notes', { apikey: body.key });
    // The key's own announcement is still on its way, and would make the server look the key up again.
    await sleep(200);
    expect(await use()).toBe(200);
    before?.();
    await rig().database.query('delete from rowgate.keys where id = $1', [body.id]);
    return use;
  }

  it('goes silent, and a revoked key still ends within a second', async () => {
    const load = await startLoad(rig(), rig().projects);
    const silent = await listeners();
    try {
      const use = await revokeUnheard(() => signal(silent, 'SIGSTOP'));
      await sleep(900);
      expect(await use()).toBe(401);
    } finally {
      signal(silent, 'SIGCONT');
    }
    expect(await load.finish()).toEqual([]);
  });

  it('drops, and on reconnecting the keys and schemas in the caches are dropped', async () => {
    const load = await startLoad(rig(), rig().projects);
    const use = await revokeUnheard();
    await rig().database.query(`
      set local rowgate.announces_itself = on;
      create view api.unheard as select 1; create view proj_acme.unheard as select 1;
      grant select on proj_acme.unheard to service_role`);
    for (const server of rig().both) expect(await server.status('unheard')).toBe(404);

    const old = await listeners();
    await rig().database.query('select pg_terminate_backend(pid) from unnest($1::int[]) pid', [old]);
    for (const server of rig().both) await eventually(async () => (await server.status('unheard')) === 200);
    expect(await use()).toBe(401);
    expect(await load.finish()).toEqual([]);
  });
}

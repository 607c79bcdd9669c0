import { Redis } from 'ioredis';
import { eventually } from '../support';
import { type Load, startLoad } from './load';
import type { Rig } from './rig';

export function redisTests(rig: () => Rig) {
  let load: Load;
  let changes = 0;

  async function withRedis<Result>(work: (client: Redis) => Promise<Result>) {
    const client = new Redis(rig().redis!.url);
    return work(client).finally(() => client.disconnect());
  }
  const inUse = () => withRedis((client) => eventually(async () => (await client.dbsize()) > 0));

  /** A migration sends the server to Redis for the schema, and a read must see the write before it. */
  async function expectService() {
    const { api, projects } = rig();
    const id = ++changes + 1;
    const migration = { name: `view_${id}`, sql: `create view view_${id} as select 1` };
    await api.admin.post('/admin/v1/projects/acme/migrations').send(migration).expect(201);
    expect(await projects.status(`view_${id}`)).toBe(200);
    expect((await projects.get(`notes?id=eq.${id}`)).body).toEqual([]);
    expect((await projects.send('POST', 'notes', { id })).status).toBe(201);
    expect((await projects.get(`notes?id=eq.${id}`)).body).toEqual([{ id }]);
    expect(await projects.status('/health/ready')).toBe(200);
    await load.served();
  }

  beforeAll(async () => {
    const settings = { cache: { notes: 60 }, rateLimit: { limit: 1_000_000 } };
    await rig().api.admin.patch('/admin/v1/projects/acme').send({ settings }).expect(200);
    const { headers } = await rig().projects.get('notes');
    expect(Object.keys(headers)).toEqual(expect.arrayContaining(['x-cache', expect.stringMatching(/ratelimit/)]));
  });
  beforeEach(async () => {
    load = await startLoad(rig(), rig().projects);
    await inUse();
  });
  afterEach(async () => {
    await expectService();
    expect(await load.finish()).toEqual([]);
  });

  it('holds garbage', async () => {
    const spoilers = [
      (client: Redis, key: string) => client.set(key, Buffer.from([0xff, 0x7b, 0])),
      (client: Redis, key: string) => client.set(key, '{"status":"x"}'),
      (client: Redis, key: string) => client.multi().del(key).lpush(key, 'a list').exec(),
    ];
    for (const spoil of spoilers) {
      await withRedis(async (client) => Promise.all((await client.keys('*')).map((key) => spoil(client, key))));
      await expectService();
    }
  });

  it('freezes', async () => {
    rig().redis!.freeze();
    await expectService().finally(rig().redis!.thaw);
  });

  it('dies, and is used again when it returns', async () => {
    await rig().redis!.stop();
    await expectService().finally(rig().redis!.start);
    await inUse();
  });
}

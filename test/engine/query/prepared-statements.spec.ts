import { metricValue, startApp } from '../../support';
import { SHOP } from './shop';

const SQL = `${SHOP}
  create view prepared as select name, statement from pg_prepared_statements;`;

describe('prepared statements', () => {
  it('share one among requests of a shape, and stay bounded as shapes change', async () => {
    const server = await startApp({ env: { POOL_SIZE: '1' } });
    try {
      const { service } = await server.createProject({ sql: SQL });
      const count = async (filter = '') =>
        (await service.get(`/rest/v1/prepared?select=count()${filter}`)).body[0].count;
      await count();
      for (const id of [1, 2, 3]) await service.get(`/rest/v1/products?id=eq.${id}&limit=${id}`).expect(200);
      for (const row of [
        { id: 7, name: 'a' },
        { name: 'b', id: 8 },
      ])
        await service.post('/rest/v1/customers').send(row).expect(201);
      expect(await count('&statement=like.*products*')).toBe(1);
      expect(await count('&statement=like.*customers*')).toBe(1);

      // Wide selects reach the bound on text sooner than narrow ones reach the bound on number. Half of them fail.
      const wide = Array(1000).fill('a_rather_long_alias_to_make_the_statement_long:name').join(',');
      for (let shape = 0; shape < 50; shape++) {
        await service
          .get(`/rest/v1/products?select=s${shape}:id,${wide}&id=eq.${shape % 2 ? 'x' : '0'}`)
          .expect(shape % 2 ? 400 : 200);
      }
      const kept = await count('&statement=like.*rather_long*');
      expect(kept).toBeGreaterThan(10);
      expect(kept).toBeLessThan(40);
      await service.get(`/rest/v1/products?select=s0:id,${wide}&id=eq.0`).expect(200);
    } finally {
      await server.close();
    }
  });

  it("of ever new shapes cost a project its connection's memory and its own plans, and no one else's", async () => {
    const server = await startApp({ env: { POOL_SIZE: '1' } });
    try {
      const sql = `create table one (id int primary key); create view backend as select pg_backend_pid() as pid;`;
      const [calm, busy] = [await server.createProject({ sql }), await server.createProject({ sql })];
      const backend = async () => (await calm.service.get('/rest/v1/backend').expect(200)).body[0].pid;
      const cacheMetric = async (name: string) =>
        metricValue((await server.http.get('/metrics').expect(200)).text, `cache_${name}`);
      const sendShapes = async (first: number, end: number) => {
        for (let hundred = first; hundred < end; hundred++) {
          const operations = Array.from({ length: 100 }, (_, index) => ({
            type: 'query',
            from: 'one',
            select: [{ [`c${hundred}_${index}`]: { column: 'id' } }],
          }));
          await busy.service.post('/rest/v1/_transaction').send({ operations }).expect(200);
        }
      };

      const first = await backend();
      await sendShapes(0, 45);
      expect(await backend()).toBe(first);
      await sendShapes(45, 51);
      const misses = await cacheMetric('lookups_total{cache="plan",result="miss"}');
      expect(await backend()).not.toBe(first);
      expect(misses).toBeGreaterThan(5100);
      expect(await cacheMetric('lookups_total{cache="plan",result="miss"}')).toBe(misses);
      expect(await cacheMetric('entries{cache="plan"}')).toBeLessThan(2700);
    } finally {
      await server.close();
    }
  });

  it('have no names when PREPARED_STATEMENTS is off', async () => {
    const server = await startApp({ env: { POOL_SIZE: '1', PREPARED_STATEMENTS: 'false' } });
    try {
      const { service } = await server.createProject({ sql: SQL });
      await service.get('/rest/v1/products?select=id&id=eq.1').expect(200, [{ id: 1 }]);
      await service.get('/rest/v1/prepared').expect(200, []);
    } finally {
      await server.close();
    }
  });
});

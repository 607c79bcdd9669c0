import { createFixture } from '../../hosts/single-database/fixtures';

it('searches in single-database mode, beside a table named vector', async () => {
  const fixture = await createFixture();
  try {
    await fixture.database.query(`
      create view api.vector as select n, array[n, 0]::float8[] as point from generate_series(1, 5) n`);
    const { http } = await fixture.start();
    const search = { table: 'vector', column: 'point', vector: [2.25, 0], metric: 'l2', select: ['n'], limit: 2 };
    await http
      .post('/rest/v1/vector/search')
      .send(search)
      .expect(200, [
        { n: 2, _distance: 0.25 },
        { n: 3, _distance: 0.75 },
      ]);
    await http.get('/vector?select=n&n=eq.1').expect(200, [{ n: 1 }]);
  } finally {
    await fixture.close();
  }
});

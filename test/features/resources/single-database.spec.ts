import { createFixture, type Fixture } from '../../hosts/single-database/fixtures';

let fixture: Fixture;

beforeAll(async () => {
  fixture = await createFixture();
  await fixture.database.query('create table api.api (id int primary key); grant all on api.api to public');
});
afterAll(() => fixture.close());

it('serves resources beside a table named api', async () => {
  const { http } = await fixture.start();
  await http.post('/api/api').send({ id: 1 }).expect(201, { id: 1 });
  await http.get('/api/api/1').expect(200, { id: 1 });
  await http.get('/api/numbers?n=gt.4').expect(200, [{ n: 5 }]);
  await http.get('/api/api/_explain').expect(403);
  await http.get('/api?id=eq.1').expect(200, [{ id: 1 }]);
  await http.get('/api/').expect(200, [{ id: 1 }]);
});

import { createFixture, type Fixture } from '../../hosts/single-database/fixtures';

let fixture: Fixture;
beforeAll(async () => {
  fixture = await createFixture();
  await fixture.database.query(`
    create table other.notes (id int primary key, body json);
    insert into other.notes values (1, '{"a": {"b": 1}}');
    grant update on other.notes to public;
    create function other.path() returns text stable language sql as 'select current_schema()';`);
});
afterAll(() => fixture.close());

it('serves both routes, with a schema for each operation', async () => {
  const { http } = await fixture.start({ PGRST_DB_SCHEMAS: 'api,other' });
  await http
    .post('/rest/v1/_query')
    .send({ from: 'numbers', limit: 1 })
    .expect(200, [{ n: 1 }]);
  const operations = [
    { type: 'rpc', schema: 'other', function: 'path' },
    { type: 'update', schema: 'other', from: 'notes', merge: { body: { a: { c: 2 } } }, select: ['body'] },
    { from: 'numbers', limit: 1 },
  ];
  await http
    .post('/rest/v1/_transaction')
    .send({ operations })
    .expect(200, {
      results: [
        { data: 'other', count: null },
        { data: [{ body: { a: { b: 1, c: 2 } } }], count: 1 },
        { data: [{ n: 1 }], count: null },
      ],
    });
});

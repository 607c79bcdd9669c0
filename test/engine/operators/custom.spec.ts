import { defineOperator, type OperatorPlugin, readNumber, sql } from '@rowgate/operators';
import { OperatorsModule } from '@engine/operators/operators.module';
import { eventually, startApp, type TestApp, type TestProject } from '../../support';

const near = defineOperator({
  name: 'near',
  description: 'differs from the number by the margin at most',
  types: ['int4'],
  operands: [
    { name: 'number', read: readNumber },
    { name: 'margin', read: readNumber, default: '1' },
  ],
  sql: ({ column, operands }) => sql`abs(${column} - ${operands.number}::numeric) <= ${operands.margin}::numeric`,
});
const either = defineOperator({
  name: 'zero_or',
  description: 'is zero or the number',
  operands: [{ name: 'number', read: readNumber }],
  sql: ({ column, operands }) => sql`${column} = 0 or ${column} = ${operands.number}::int4`,
});
const arithmetic: OperatorPlugin = { name: 'arithmetic', operators: [near, either] };
const cubes: OperatorPlugin = { name: 'cubes', extension: 'cube', operators: [{ ...near, name: 'cubic' }] };

const SQL = `create table items (id int primary key, price int, name text);
  insert into items values (1, 0, 'anvil'), (2, 99, 'barrel'), (3, 104, 'candle');
  grant select on items to authenticated;`;

let app: TestApp;
let project: TestProject;
const get = (filter: string) => project.service.get(`/rest/v1/items?select=id&order=id&${filter}`);

beforeAll(async () => {
  app = await startApp({ operators: [arithmetic, cubes] });
  project = await app.createProject({ sql: SQL });
});
afterAll(() => app.close());

test('an operator works in a URL and in a JSON query', async () => {
  await get('price=near.100').expect(200, [{ id: 2 }]);
  await get('price=near(5).100').expect(200, [{ id: 2 }, { id: 3 }]);
  const where = { price: { $not: { $near: { number: 100, margin: 5 } } } };
  await project.service
    .post('/rest/v1/_query')
    .send({ from: 'items', select: ['id'], where })
    .expect(200, [{ id: 1 }]);
});

test.each([
  [{ _near: { number: 'X-Hasura-Budget', margin: 2 } }, [{ id: 3 }]],
  [{ near: 'request.jwt.claims.budget' }, [{ id: 3 }]],
  [{ $near: 100 }, [{ id: 2 }]],
])('a policy filters by %j', async (price, rows) => {
  const policy = { tables: { items: { operations: ['read'], filter: { price } } } };
  const other = await app.createProject({ sql: SQL });
  await app.admin.put(`/admin/v1/projects/${other.id}/policy`).send(policy).expect(200);
  await other.user({ role: 'authenticated', budget: 103 }).get('/rest/v1/items?select=id').expect(200, rows);
});

test('an "or" in a template stays inside it', () => get('price=zero_or.99&id=gt.1').expect(200, [{ id: 2 }]));

test('OpenAPI lists the operators', async () => {
  const { body } = await project.service.get('/rest/v1/').accept('application/json');
  expect(body.paths['/items'].get.description).toMatch(/eq, .*trgm, .*st_dwithin, .*near/);
  expect(body.components.parameters.or.description).toContain('`near(margin).number`: differs from');
  expect(body.components.parameters.order.description).toContain('`column.vec_cos(vector)`');
});

test('an extension that another project installs turns its plugin on', async () => {
  expect((await get('name=trgm.barel').expect(400)).body.code).toBe('RG820');
  await app.createProject({ sql: 'create extension pg_trgm' });
  await eventually(() => get('name=trgm.barel').expect(200, [{ id: 2 }]));
});

test('an extension out of reach is refused, without naming its schema', async () => {
  expect((await get('price=cubic.1').expect(400)).body.code).toBe('RG820');
  await app.database.query('create schema elsewhere; create extension cube schema elsewhere');
  await eventually(async () => expect((await get('price=cubic.1').expect(400)).body.code).toBe('RG821'));
  expect((await get('price=cubic.1')).text).not.toContain('elsewhere');
});

test.each([
  ['eq', 'a built-in name'],
  ['text_search', 'a built-in name'],
  ['not', 'a built-in name'],
  ['similar', 'the plugin "pg_trgm"'],
  ['a.b', 'lower-case letters'],
])('the name %s is refused at start', (name, reason) => {
  expect(() => OperatorsModule.register([{ name: 'mine', operators: [{ ...near, name }] }])).toThrow(reason);
});

test("one application's names are free in another", () => {
  expect(() => OperatorsModule.register([{ name: 'other', operators: [near] }])).not.toThrow();
});

test('text cannot become SQL', () => {
  expect(() => sql`id = ${'1' as never}`).toThrow('A hole');
  expect(() => sql(['id = 1'] as never)).toThrow('template tag');
});

import { DEFAULT_QUERY_LIMITS, writeCursor } from '@rowgate/ast';
import { bindValues } from '@rowgate/compiler';
import { atOnce } from '@rowgate/parsing';
import { parseRequest } from '@rowgate/postgrest';
import { escapeLiteral } from 'pg';
import { CallerResolver } from '@engine/caller/caller';
import { limitsOf } from '@engine/caller/context';
import { QueryService } from '@engine/query/query.service';
import { SchemaSource } from '@engine/schema/schema-source';
import { startApp, type TestApp, type TestProject } from '../../support';

const PAGE = 10;

let app: TestApp;
let project: TestProject;
beforeAll(async () => {
  app = await startApp();
  project = await app.createProject({
    sql: `
      create table events (id int primary key, kind int not null, score int, note text);
      insert into events select n, n / 40000, case when n % 3 > 0 then n % 7 end, 'note' from generate_series(1, 110000) n;
      create index on events (kind, id);
      create index on events (score, id);
      create index on events (kind, score desc nulls last, id);
      -- A sample that holds every row, so that no plan depends on chance.
      alter table events alter id set statistics 400;
      analyze events;`,
  });
});
afterAll(() => app.close());

async function prepare(queryString: string) {
  const request = { headers: { apikey: project.keys.service } };
  const caller = await app.app.get(CallerResolver).resolve(request);
  const { query } = atOnce(
    parseRequest(
      {
        method: 'GET',
        target: { kind: 'table', schema: project.schema, name: 'events' },
        queryString,
        headers: {},
        body: Buffer.of(),
      },
      { limits: DEFAULT_QUERY_LIMITS, legacyTargetNames: false, writeContent: 'default' },
    ),
  );
  const view = await app.app.get(SchemaSource).view(caller.tenant, caller.role);
  const context = { caller, limits: limitsOf(app.config), method: 'GET', url: '', headers: {} };
  const { compiled } = app.app.get(QueryService).plannerFor(context, view).prepare(query);
  return { compiled, values: bindValues(compiled.statement.bindings, query.values) };
}

type Node = Record<string, number> & { Plans?: Node[] };

function rowsRead(node: Node): number {
  const own =
    'Relation Name' in node
      ? (node['Actual Rows']! + (node['Rows Removed by Filter'] ?? 0)) * node['Actual Loops']!
      : 0;
  return (node.Plans ?? []).reduce((sum, child) => sum + rowsRead(child), own);
}

async function cost(queryString: string, mode: string) {
  const { compiled, values } = await prepare(queryString);
  const client = await app.database.pool.connect();
  try {
    await client.query(`set plan_cache_mode = ${mode}; prepare page as ${compiled.statement.text}`);
    const literals = values.map((value) => escapeLiteral(String(value)));
    const { rows } = await client.query(`explain (analyze, buffers, format json) execute page(${literals.join()})`);
    const plan = rows[0]['QUERY PLAN'][0].Plan as Node;
    return { rows: rowsRead(plan), buffers: plan['Shared Hit Blocks']! + plan['Shared Read Blocks']! };
  } finally {
    client.release(true);
  }
}

describe.each(['force_custom_plan', 'force_generic_plan'])('under %s', (mode) => {
  test.each([
    ['id.desc', ['id'], 'id desc'],
    ['kind', ['kind', 'id'], 'kind, id'],
    ['score', ['score', 'id'], 'score, id'],
    ['score.desc', ['score', 'id'], 'score desc, id desc'],
    ['kind,score.desc.nullslast,id', ['kind', 'score', 'id'], 'kind, score desc nulls last, id'],
  ])('a deep page by %s reads a few rows', async (order, columns, orderSql) => {
    const start = `order=${order}&limit=${PAGE}&cursor=`;
    const { ordering } = (await prepare(start)).compiled;
    expect((await cost(start, mode)).rows).toBe(PAGE + 1);

    // Inside a run of ties, at the end of one, and page 10,000.
    for (const skipped of [20_000, 39_995, 99_990]) {
      const { rows } = await app.database.query(
        `select array[${columns.join()}]::text[] as last from ${project.schema}.events order by ${orderSql} offset ${skipped - 1} limit 1`,
      );
      const deep = await cost(start + writeCursor(ordering!, rows[0].last), mode);
      const stretches = columns.length + 1;
      expect(deep.rows).toBeGreaterThan(PAGE);
      expect(deep.rows).toBeLessThanOrEqual(stretches * (PAGE + 1));
      expect(deep.buffers).toBeLessThanOrEqual(stretches * PAGE);
    }
  });
});

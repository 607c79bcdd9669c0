import type { Advice } from '@features/advisor/advice';
import type { TestApp, TestProject } from '../../support';

export async function adviceOf(project: Pick<TestProject, 'service'>) {
  return (await project.service.get('/rest/v1/_advisor').expect(200)).body as Advice;
}

/** The index advice, as sorted lines such as `orders btree(status, created_at)`. */
export async function indexesOf(project: TestProject) {
  const { indexes } = await adviceOf(project);
  return indexes.map(({ table, index_type, columns }) => `${table} ${index_type}(${columns.join(', ')})`).sort();
}

export async function read(project: Pick<TestProject, 'service'>, path: string, times = 10) {
  for (let done = 0; done < times; done++) await project.service.get(`/rest/v1/${path}`).expect(200);
}

type Apply = (app: TestApp, project: TestProject, sql: string) => Promise<unknown>;

export const WAYS: [string, Apply][] = [
  ['by hand', (app, _project, sql) => app.database.query(sql)],
  ['as a migration', (_app, project, sql) => project.migrate(sql)],
];

import type { TestDatabase, TestProject } from '../../support';

export const SQL = '/rest/v1/sql';

export const run = (project: TestProject, query: string, params?: unknown[]) =>
  project.service.post(SQL).send({ query, params });

export async function rowsOf(project: TestProject, query: string, params?: unknown[]) {
  const { status, body } = await run(project, query, params);
  if (status !== 200) throw new Error(`${query} answered ${status}: ${JSON.stringify(body)}`);
  return body.rows;
}

/** The sessions of one project's login, or of every project's. */
export async function sessionsOf(database: TestDatabase, project?: TestProject) {
  const { rows } = await database.query(
    'select pid, state, wait_event from pg_stat_activity where datname = current_database() and usename ~ $1',
    [`^rg_${project?.id ?? '.*'}_login_`],
  );
  return rows;
}

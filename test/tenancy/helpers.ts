import { type Change, ChangeFeed } from '@platform/database/change-feed';
import { KeyDirectory } from '@tenancy/auth/key-directory';
import type { ProjectRoles } from '@tenancy/control/names';
import { eventually, queryOnce, type TestApp } from '../support';

export const PROJECTS = '/admin/v1/projects';

export function asUser(url: string, username: string, password: string) {
  return Object.assign(new URL(url), { username, password }).href;
}

export function findKey(app: TestApp, key: string) {
  return app.app.get(KeyDirectory).find(key);
}

export async function rolesOf(app: TestApp, id: string) {
  return (await app.admin.get(`${PROJECTS}/${id}`).expect(200)).body.roles as ProjectRoles;
}

export function deleteProject(app: TestApp, id: string) {
  return app.admin.delete(`${PROJECTS}/${id}?confirm=${id}`);
}

export function sendMigration(app: TestApp, id: string, sql: string, name = 'under_test') {
  return app.admin.post(`${PROJECTS}/${id}/migrations`).send({ name, sql });
}

/** As the first release did, which accepted one. */
export function recordEmptyMigration(app: TestApp, id: string, name: string) {
  return app.database.query(
    `insert into rowgate.migrations (project_id, name, checksum, sql) values ($1, $2, encode(sha256(''), 'hex'), '')`,
    [id, name],
  );
}

/** Runs SQL on the project's own login. */
export async function asLogin(app: TestApp, id: string, sql: string) {
  const { rows } = await app.database.query('select login_password from rowgate.projects where id = $1', [id]);
  return queryOnce(asUser(app.database.url, (await rolesOf(app, id)).login, rows[0].login_password), sql);
}

/** Runs SQL on the shared pool, in one of a project's roles or as the authenticator itself. */
export async function onSharedPool(
  app: TestApp,
  key: string,
  role: 'anon' | 'authenticated' | 'service' | 'none',
  sql: string,
) {
  const { roles, tenant } = (await findKey(app, key))!.project;
  const results = await tenant.pools.shared.query(`set local role ${role === 'none' ? role : roles[role]}; ${sql}`);
  return [results].flat().at(-1)!.rows;
}

/** The distinct changes that an instance hears of while `action` runs. */
export async function changesDuring(app: TestApp, action: () => PromiseLike<unknown>) {
  const feed = app.app.get(ChangeFeed);
  await eventually(() => feed.listening);
  const heard: Change[] = [];
  const subscription = feed.changes.subscribe((change) => heard.push(change));
  // Notifications arrive in order, so one of our own marks the end of those before it.
  const drain = async () => {
    await app.database.query(`notify pgrst, 'reload config'`);
    await eventually(() => heard.some(({ kind }) => kind === 'config'));
    return heard.splice(0).filter(({ kind }) => kind !== 'config');
  };
  try {
    await drain();
    await action();
    return [
      ...new Set(
        (await drain()).map((change) => `${change.kind}:${('projectId' in change && change.projectId) || '*'}`),
      ),
    ].sort();
  } finally {
    subscription.unsubscribe();
  }
}

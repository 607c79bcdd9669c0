import { filter, firstValueFrom } from 'rxjs';
import { type Change, CHANGE_CHANNEL, ChangeFeed } from '@platform/database/change-feed';
import type { TestApp } from '../../support';

/** Waits until instances of one database have heard all that was announced so far: notifications keep their order. */
export async function notificationsHeard(...servers: [TestApp, ...TestApp[]]) {
  const marker = { kind: 'schema', projectId: 'no_such_project' } satisfies Change;
  const isMarker = (change: Change) => change.kind === 'schema' && change.projectId === marker.projectId;
  const heard = servers.map(({ app }) => firstValueFrom(app.get(ChangeFeed).changes.pipe(filter(isMarker))));
  await servers[0].database.query('select pg_notify($1, $2)', [CHANGE_CHANNEL, JSON.stringify(marker)]);
  await Promise.all(heard);
}

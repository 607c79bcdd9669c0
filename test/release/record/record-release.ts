import { mkdirSync, writeFileSync } from 'node:fs';
import { ensureBuilt } from '../../support';
import { releaseFile } from '../releases';
import { recordDatabase, recordDataFolder } from './stored';
import { recordSurface } from './surface';

ensureBuilt();

test('records the checked-out commit as the release in RELEASE', async () => {
  const release = process.env.RELEASE;
  if (!release) throw new Error('Set RELEASE to the commit or the version of the release');
  const { stored, sql } = await recordDatabase();
  const dataFolder = await recordDataFolder();
  const surface = await recordSurface();

  // This fails for a release that has its folder, which is never written again.
  mkdirSync(releaseFile(release, '.'));
  writeFileSync(releaseFile(release, 'control.sql'), sql);
  writeFileSync(releaseFile(release, 'stored.json'), JSON.stringify({ ...stored, dataFolder }, null, 2));
  writeFileSync(releaseFile(release, 'surface.json'), JSON.stringify(surface, null, 2));
});

import { describeWithRedis, ensureBuilt } from '../support';
import { ddlTests } from './ddl';
import { stopAllLoad } from './load';
import { notificationTests } from './notifications';
import { outageTests } from './outages';
import { redisTests } from './redis';
import { type Rig, startRig, thawAll } from './rig';
import { stoppingTests } from './stopping';

// The same two processes live through every fault, so the tests run in order: from their start to their stop.

ensureBuilt();

const cleanUps: (() => unknown)[] = [];
let started: Rig;
const rig = () => started;

beforeAll(async () => {
  started = await startRig(cleanUps);
});
afterEach(() => {
  thawAll();
  return stopAllLoad();
});
afterAll(async () => {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
});

describe('PostgreSQL', () => {
  it('is down at start', async () => {
    for (const server of started.both) {
      expect(await server.get('notes')).toMatchObject({ status: 503, headers: { 'retry-after': '1' } });
      expect(await server.status('/health/ready')).toBe(503);
      expect(await server.status('/health/live')).toBe(200);
    }
    await started.postgres.start();
    for (const server of started.both) await server.ready();
    await started.createProject();
    for (const server of started.both) expect((await server.get('notes')).body).toEqual([{ id: 1 }]);
  });

  outageTests(rig);
});
describe('the notification connection', () => notificationTests(rig));
describe('DDL under warm statements', () => ddlTests(rig));
describeWithRedis('Redis', () => redisTests(rig));
describe('SIGTERM', () => stoppingTests(rig));

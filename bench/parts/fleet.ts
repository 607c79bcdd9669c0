import { type Rig, withSetupServer } from '../rig/rig';
import { createProject, policyOn, type Project } from '../rig/rowgate';
import { repeat } from '../rig/stats';
import { chainOfTables } from './chain-of-tables';

export const FLEET_TABLES = 20;
/** Of t0, which all belong to one organisation. */
export const FLEET_ROWS = 50;
export const FLEET_ORG = 1;

const SQL = `${chainOfTables(FLEET_TABLES)}
  alter table t0 add column org_id int not null default ${FLEET_ORG};
  insert into t0 select n, 1, 'row ' || n, n, true, now() from generate_series(2, ${FLEET_ROWS}) n;
  ${policyOn('t0')}`;

let fleet: Promise<Project[]> | undefined;

async function createFleet({ options, postgres }: Rig): Promise<Project[]> {
  console.error(`Creating ${options.projects} projects of ${FLEET_TABLES} tables`);
  const projects = await withSetupServer(postgres, (server) =>
    repeat(options.projects, (index) => createProject(server, `fleet${index}`, SQL), 3),
  );
  // Autovacuum would otherwise do this in the middle of a round.
  const { rows } = await postgres.client.query<{ name: string }>(`
    select relid::regclass::text as name from pg_stat_sys_tables where schemaname = 'pg_catalog' and n_tup_ins > 0`);
  await postgres.client.query(`vacuum analyze ${rows.map(({ name }) => name).join(', ')}`);
  return projects;
}

/** Many projects, made through the admin API once for all the parts that need them. */
export const fleetOf = (rig: Rig): Promise<Project[]> => (fleet ??= createFleet(rig));

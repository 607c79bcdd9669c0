import { join } from 'node:path';
import { PEERS, ROOT } from '../rig/paths';
import { findPostgrest, installPeers, NODE_22, packageVersion, programVersion } from '../rig/peers';
import type { Rig } from '../rig/rig';
import { PUBLIC_JWK, PUBLIC_PEM } from '../rig/rowgate';
import { type Server, startScript, startServer } from '../rig/server';
import { type Interface, type Peer, ROWGATE } from './scenarios';

/** Rowgate's default, which the others are given. */
export const POOL_SIZE = '10';

export const CONTENDER_NAMES = [
  'rowgate',
  'earlier',
  'floor',
  'express',
  'rowgate22',
  'platformatic',
  'postgrest',
] as const;
export type ContenderName = (typeof CONTENDER_NAMES)[number];

export interface Contender extends Interface {
  readonly title: string;
  /** Undefined when it is not installed. */
  readonly start: (rig: Rig) => Promise<Server> | undefined;
  readonly version: () => string;
}

/** The Rowgate that each peer is compared with: the one on the same binary. */
export const RIVALS: Readonly<Record<Peer, ContenderName>> = {
  earlier: 'rowgate',
  floor: 'rowgate',
  express: 'rowgate',
  platformatic: 'rowgate22',
  postgrest: 'rowgate',
};

function node22(): string {
  installPeers();
  return NODE_22;
}

function startPostgrest({ shop }: Rig): Promise<Server> | undefined {
  const program = findPostgrest();
  if (program === undefined) return undefined;
  return startServer(program, [], {
    PGRST_DB_URI: shop.switchingUrl,
    PGRST_DB_SCHEMAS: shop.schema,
    PGRST_DB_POOL: POOL_SIZE,
    PGRST_JWT_SECRET: PUBLIC_JWK,
    PGRST_JWT_AUD: shop.id,
    PGRST_SERVER_HOST: '127.0.0.1',
    PGRST_SERVER_PORT: '0',
  });
}

export const CONTENDERS: Readonly<Record<ContenderName, Contender>> = {
  rowgate: {
    ...ROWGATE,
    title: 'Rowgate',
    start: (rig) => rig.rowgate({ label: 'rowgate' }),
    version: () => `Rowgate ${packageVersion(ROOT)}`,
  },
  earlier: {
    ...ROWGATE,
    title: 'Earlier Rowgate',
    start: ({ options: { earlier }, rowgate }) => (earlier ? rowgate({ label: 'earlier', root: earlier }) : undefined),
    version: () => 'an earlier Rowgate',
  },
  floor: {
    title: 'Floor',
    dialect: 'handWritten',
    secured: true,
    start: ({ shop: { switchingUrl, schema, role } }) =>
      startScript('floor', { DATABASE_URL: switchingUrl, POOL_SIZE, SCHEMA: schema, ROLE: role, PUBLIC_PEM }),
    version: () => `pg ${packageVersion(join(ROOT, 'node_modules/pg'))}`,
  },
  express: {
    title: 'Express',
    dialect: 'handWritten',
    start: ({ shop }) => startScript('express', { DATABASE_URL: shop.plainUrl, POOL_SIZE }),
    version: () => `Express ${packageVersion(join(ROOT, 'node_modules/express'))}`,
  },
  rowgate22: {
    ...ROWGATE,
    title: 'Rowgate on Node 22',
    start: (rig) => rig.rowgate({ label: 'rowgate22', node: node22() }),
    version: () => `Node ${programVersion(NODE_22)}`,
  },
  platformatic: {
    title: 'Platformatic',
    dialect: 'platformatic',
    start: ({ shop }) => startScript('platformatic', { DATABASE_URL: shop.plainUrl, POOL_SIZE }, node22()),
    version: () => `Platformatic ${packageVersion(join(PEERS, 'node_modules/@platformatic/sql-openapi'))}`,
  },
  postgrest: {
    title: 'PostgREST',
    dialect: 'postgrest',
    secured: true,
    start: startPostgrest,
    version: () => programVersion(findPostgrest() ?? 'postgrest'),
  },
};

import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { AppConfig } from '@platform/config';
import { dateStyleOf, type Tenant } from '@engine/caller';
import { Clusters } from '@tenancy/clusters';
import {
  effectiveSettings,
  EXTENSIONS_SCHEMA,
  furtherPrefixOf,
  physicalSchema,
  type ProjectRecord,
  rolesOf,
  schemaOf,
  TIERS,
} from '@tenancy/control';
import { Replicas } from '@tenancy/replicas';
import { Policies } from './policies';
import type { Project } from './project';

const REMEMBERED_PROJECTS = 10_000;

/** Turns stored projects into what requests see. An unchanged project stays the same object, so caches keep hitting. */
@Injectable()
export class ProjectFactory {
  private readonly built = new LRUCache<string, { version: string; project: Project }>({ max: REMEMBERED_PROJECTS });

  constructor(
    private readonly config: AppConfig,
    private readonly clusters: Clusters,
    private readonly replicas: Replicas,
    private readonly policies: Policies,
  ) {}

  from(record: ProjectRecord): Project {
    // The suffix tells a project from a deleted one that had its id.
    const version = `${record.roleSuffix}:${record.revision}`;
    const known = this.built.get(record.id);
    if (known?.version === version) return known.project;

    const { anon, authenticated, service } = rolesOf(record);
    const project = {
      id: record.id,
      tenant: this.tenantOf(record),
      roles: { anon, authenticated, service },
      jwt: record.jwt,
      policy: record.policy ? this.policies.stored(record.id, record.policy) : undefined,
    };
    this.built.set(record.id, { version, project });
    return project;
  }

  private tenantOf(record: ProjectRecord): Tenant {
    const schema = schemaOf(record.id);
    const tier = TIERS[record.tier];
    const settings = effectiveSettings(record);
    const further = settings.schemas.filter((name) => name !== 'public');
    const host = this.clusters.hostOf(record);
    return {
      id: record.id,
      createdAt: Date.parse(record.createdAt),
      isolated: true,
      profiles: new Map([
        ['public', schema],
        ...further.map((name) => [name, physicalSchema(record.id, name)] as const),
        [schema, schema],
      ]),
      furtherPrefix: furtherPrefixOf(record.id),
      // The functions of a further schema count on `public` being on the path.
      extraSearchPath: further.length > 0 ? [schema, EXTENSIONS_SCHEMA] : [EXTENSIONS_SCHEMA],
      settings,
      preset: record.preset,
      maxEmbedDepth: tier.maxEmbedDepth,
      databaseSettings: { statement_timeout: String(tier.statementTimeoutMs), ...dateStyleOf(settings) },
      roleSettings: new Map(),
      hoistedSettings: ['default_transaction_isolation'],
      preRequest: null,
      preparedStatements: this.config.preparedStatements,
      pools: { ...host.pools, router: this.replicas.routerFor(record, host) },
    };
  }
}

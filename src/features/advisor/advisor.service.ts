import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { DatabaseError } from 'pg';
import { Slots } from '@platform/concurrency';
import { Log } from '@platform/observability';
import { Clusters } from '@tenancy/clusters';
import { type HostDatabase, type ProjectRecord, rolesOf, schemaOf } from '@tenancy/control';
import type { Advice } from './advice';
import { ReadCounts } from './counts/read-counts';
import { adviseIndexes } from './indexes/advise-indexes';
import { type Facts, readFacts } from './queries/facts';
import { adviseSecurity } from './security/advise-security';

@Injectable()
export class AdvisorService {
  /** Tenants ask for advice, and must not take the control connections that keys are looked up on. */
  private readonly slots = new WeakMap<HostDatabase, Slots>();

  constructor(
    private readonly clusters: Clusters,
    private readonly counts: ReadCounts,
    private readonly log: Log,
  ) {}

  async advise(id: string): Promise<Advice> {
    const { project, host } = await this.clusters.locate(id);
    const slots = this.slots.get(host) ?? new Slots(1);
    this.slots.set(host, slots);
    const facts = await slots.run(() => this.inspect(project, host));
    const counts = await this.counts.of({ id, createdAt: Date.parse(project.createdAt) });
    return { indexes: adviseIndexes(facts, counts), security: adviseSecurity(facts) };
  }

  private async inspect(project: ProjectRecord, host: HostDatabase): Promise<Facts> {
    try {
      return await host.transaction((session) => readFacts(session, schemaOf(project.id), rolesOf(project)));
    } catch (err) {
      // A running migration may hold a table's lock, or drop an object in mid-query.
      if (!(err instanceof DatabaseError)) throw err;
      this.log.warn({ err, projectId: project.id }, 'Could not read the schema for advice');
      throw errors.schemaUnavailable();
    }
  }
}

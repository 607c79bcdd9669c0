import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { DatabaseError } from 'pg';
import { Log } from '../observability/log';
import { ControlDatabase } from '../tenancy/control/control-database';
import { Slots } from '../tenancy/control/slots';
import { rolesOf, schemaOf } from '../tenancy/names';
import { type ProjectRecord, readProject } from '../tenancy/projects/project-record';
import type { Advice } from './advice';
import { ReadCounts } from './counts/read-counts';
import { adviseIndexes } from './indexes/advise-indexes';
import { type Facts, readFacts } from './queries/facts';
import { adviseSecurity } from './security/advise-security';

@Injectable()
export class AdvisorService {
  /** Tenants ask for advice, and must not take the control connections that keys are looked up on. */
  private readonly slots = new Slots(1);

  constructor(
    private readonly database: ControlDatabase,
    private readonly counts: ReadCounts,
    private readonly log: Log,
  ) {}

  async advise(id: string): Promise<Advice> {
    const { project, facts } = await this.slots.run(() => this.inspect(id));
    const counts = await this.counts.of({ id, createdAt: Date.parse(project.createdAt) });
    return { indexes: adviseIndexes(facts, counts), security: adviseSecurity(facts) };
  }

  private async inspect(id: string): Promise<{ project: ProjectRecord; facts: Facts }> {
    try {
      return await this.database.transaction(async (session) => {
        const project = await readProject(session, id);
        return { project, facts: await readFacts(session, schemaOf(id), rolesOf(project)) };
      });
    } catch (err) {
      // A running migration may hold a table's lock, or drop an object in mid-query.
      if (!(err instanceof DatabaseError)) throw err;
      this.log.warn({ err, projectId: id }, 'Could not read the schema for advice');
      throw errors.schemaUnavailable();
    }
  }
}

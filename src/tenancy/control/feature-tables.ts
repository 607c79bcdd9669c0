import { Injectable } from '@nestjs/common';
import type { Installation } from './bootstrap';
import type { Session } from './session';

/** What a feature keeps beside the projects' data, in every database that holds some. */
export interface TableOwner {
  /** Creates what is missing, in the transaction that prepares a database. */
  install(session: Session, installation: Installation): Promise<void>;
  /** Deletes what belongs to a project, in the transaction that drops it. */
  forget(session: Session, projectId: string): Promise<void>;
}

/** The point at which features bring tables of their own. */
@Injectable()
export class FeatureTables implements TableOwner {
  private readonly owners: TableOwner[] = [];

  /** Call it from a constructor, so that no database is prepared first. */
  attach(owner: TableOwner): void {
    this.owners.push(owner);
  }

  async install(session: Session, installation: Installation): Promise<void> {
    for (const owner of this.owners) await owner.install(session, installation);
  }

  async forget(session: Session, projectId: string): Promise<void> {
    for (const owner of this.owners) await owner.forget(session, projectId);
  }
}

import { Injectable } from '@nestjs/common';
import { Log } from '@platform/observability';

type AdminAction =
  | `project.${'create' | 'update' | 'delete'}`
  | `key.${'create' | 'update' | 'delete'}`
  | 'migration.apply'
  | 'sql.run'
  | 'token.create';

/** One line for each admin action that took effect, and each call of the SQL endpoint. It holds ids and names, never values. */
@Injectable()
export class AuditLog {
  constructor(private readonly log: Log) {}

  record(
    action: AdminAction,
    projectId: string,
    facts: Readonly<Record<string, string | readonly string[]>> = {},
  ): void {
    this.log.info({ audit: action, projectId, ...facts }, 'Admin action');
  }
}

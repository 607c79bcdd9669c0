import { Injectable } from '@nestjs/common';
import { Log } from '../observability/log';

type AdminAction =
  | `project.${'create' | 'update' | 'delete'}`
  | `key.${'create' | 'update' | 'delete'}`
  | 'migration.apply'
  | 'token.create';

/** One line for each admin action that took effect. It holds ids and names, never values. */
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

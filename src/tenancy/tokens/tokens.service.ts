import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { AuditLog, ControlDatabase, readProject } from '@tenancy/control';
import { signDevelopmentToken, type TokenRequest } from './development-token';

/** Signs on the server, because a project's secret never leaves it. */
@Injectable()
export class TokensService {
  constructor(
    private readonly database: ControlDatabase,
    private readonly audit: AuditLog,
  ) {}

  async create(projectId: string, request: TokenRequest): Promise<{ token: string }> {
    const { jwt } = await this.database.transaction((session) => readProject(session, projectId));
    const token = signDevelopmentToken(jwt, request);
    if (token === null) throw errors.cannotSignTokens(projectId);
    this.audit.record('token.create', projectId);
    return { token };
  }
}

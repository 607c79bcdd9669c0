import { Injectable } from '@nestjs/common';
import { FULL_ACCESS } from '@rowgate/compiler';
import { fieldOperators } from '@rowgate/json-query';
import { OperatorRegistry } from '@rowgate/operators';
import { checkPolicy, CLOSED_POLICY, parsePolicy, type Policy, type PolicyDocument } from '@rowgate/policy';
import { Log } from '@platform/observability';
import { SchemaSource } from '@engine/schema';
import { schemaOf } from '@tenancy/control';
import type { Project } from './project';

/** Reads policies with the application's operators. */
@Injectable()
export class Policies {
  constructor(
    private readonly schemas: SchemaSource,
    private readonly operators: OperatorRegistry,
    private readonly log: Log,
  ) {}

  parse(document: PolicyDocument): Policy {
    return parsePolicy(document, fieldOperators(this.operators));
  }

  /** A stored policy may use an operator whose plugin has since been removed. */
  stored(projectId: string, document: PolicyDocument): Policy {
    try {
      return this.parse(document);
    } catch (err) {
      this.log.error({ err, projectId }, "The project's access policy cannot be read, so it denies everything");
      return CLOSED_POLICY;
    }
  }

  /** Throws unless the document is a policy that fits the project's schema as it is now. */
  async check(document: PolicyDocument, { id, tenant, roles }: Project): Promise<void> {
    const policy = this.parse(document);
    this.schemas.invalidate(id);
    const view = await this.schemas.view(tenant, roles.service);
    checkPolicy(policy, schemaOf(id), {
      ...tenant,
      ...view,
      access: FULL_ACCESS,
      operators: this.operators,
      preRequest: false,
    });
  }
}

import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { pace } from '@rowgate/parsing';
import { type PolicyDocument, readPolicyText } from '@rowgate/policy';
import { type BodyRequest, readText } from '@platform/http';
import { ProjectsService } from '@tenancy/projects';

/** A project's `policy` field, as a resource of its own. */
@Injectable()
export class PolicyService {
  constructor(private readonly projects: ProjectsService) {}

  async get(id: string): Promise<PolicyDocument> {
    const { policy } = await this.projects.get(id);
    if (!policy) throw errors.noPolicy(id);
    return policy;
  }

  async put(id: string, request: BodyRequest): Promise<PolicyDocument> {
    const policy = await pace(readPolicyText(await readText(request)));
    await this.projects.update(id, { policy });
    return policy;
  }

  async delete(id: string): Promise<void> {
    await this.projects.update(id, { policy: null });
  }
}

import { Injectable } from '@nestjs/common';
import { errors } from '@rowgate/errors';
import { type PolicyDocument, readPolicyText } from '@rowgate/policy';
import type { ApiRequest } from '../../engine/http/api-request';
import { readText } from '../../platform/http/json-body';
import { ProjectsService } from '../projects/projects.service';

/** A project's `policy` field, as a resource of its own. */
@Injectable()
export class PolicyService {
  constructor(private readonly projects: ProjectsService) {}

  async get(id: string): Promise<PolicyDocument> {
    const { policy } = await this.projects.get(id);
    if (!policy) throw errors.noPolicy(id);
    return policy;
  }

  async put(id: string, request: ApiRequest): Promise<PolicyDocument> {
    const policy = readPolicyText(await readText(request));
    await this.projects.update(id, { policy });
    return policy;
  }

  async delete(id: string): Promise<void> {
    await this.projects.update(id, { policy: null });
  }
}

import { Injectable } from '@nestjs/common';
import type { QueryLimits } from '@rowgate/ast';
import { AppConfig } from '../../platform/config/app-config';
import { WorkQueues } from './queue/work-queues';

/** The instance's bounds on one request. The guard hands them to each request that it admits. */
@Injectable()
export class Limits {
  readonly bodyBytes: number;
  readonly query: QueryLimits;
  readonly operations: number;
  readonly transactionMs: number;

  constructor(
    config: AppConfig,
    readonly queues: WorkQueues,
  ) {
    this.bodyBytes = config.maxBodyBytes;
    this.query = { logicDepth: config.maxLogicDepth, conditions: config.maxConditions, embeds: config.maxEmbeds };
    this.operations = config.maxOperations;
    this.transactionMs = config.transactionTimeoutMs;
  }
}

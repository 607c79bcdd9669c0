import { Injectable } from '@nestjs/common';
import type { TableUsage } from '@rowgate/compiler';
import type { Tenant } from '../caller/tenant';

/** Runs on the request path, so it must be quick and never throw. Reads of one shape share one `usage` object. */
export type ReadObserver = (tenant: Tenant, usage: readonly TableUsage[]) => void;

/** Lets other modules hear of the reads that the database accepted, without the pipeline knowing them. */
@Injectable()
export class ReadObservers {
  private readonly observers: ReadObserver[] = [];

  add(observer: ReadObserver): void {
    this.observers.push(observer);
  }

  notify(tenant: Tenant, usage: readonly TableUsage[]): void {
    if (usage.length > 0) for (const observer of this.observers) observer(tenant, usage);
  }
}

import { Injectable } from '@nestjs/common';
import { AppConfig } from '@platform/config';
import { Log } from '@platform/observability';
import { hasKeyShape } from '@platform/text';
import { ClientAddress } from './client-address';
import { type EdgeRequest, type Exchange, routePattern } from './exchange';

type LoggedRequest = EdgeRequest & { readonly params?: Readonly<Record<string, unknown>> };

const PLAIN_NAME = /^\w{1,63}$/;

/** A mistyped URL can put a filter or a key where a name belongs. */
const nameIn = (text: unknown): string | undefined =>
  typeof text === 'string' && PLAIN_NAME.test(text) && !hasKeyShape(text) ? text : undefined;

function refusal(route: string): string | undefined {
  if (route.startsWith('/admin/')) return 'admin.refused';
  return route === '/rest/v1/sql' ? 'sql.refused' : undefined;
}

/** A line for a finished request. It names the route and never the URL, whose path and query hold values. */
@Injectable()
export class RequestLog {
  /** PostgREST's `log-level = info` means every request. Rowgate's own default, `info`, must not. */
  private readonly successLevel: 'info' | 'debug';

  constructor(
    config: AppConfig,
    private readonly log: Log,
    private readonly addresses: ClientAddress,
  ) {
    this.successLevel = config.singleDatabase ? 'info' : 'debug';
  }

  write(request: LoggedRequest, exchange: Exchange, status: number, durationMs: number): void {
    const route = routePattern(request);
    const isAdmin = route.startsWith('/admin/');
    const level = status >= 500 ? 'error' : status >= 400 ? 'warn' : isAdmin ? 'info' : this.successLevel;
    if (!this.log.isLevelEnabled(level)) return;

    const { params, method } = request;
    const { asker } = exchange;
    const line = {
      requestId: exchange.id,
      audit: exchange.errorCode !== undefined && !exchange.audited ? refusal(route) : undefined,
      method,
      route,
      target: nameIn(params?.name),
      status,
      code: exchange.errorCode,
      durationMs: Math.round(durationMs * 100) / 100,
      projectId: isAdmin ? nameIn(params?.id) : asker?.projectId,
      keyId: asker?.keyId,
      role: asker?.role,
      address: isAdmin ? this.addresses.of(request) : undefined,
      statements: exchange.statements ?? undefined,
    };
    this.log[level](line, 'Request');
  }
}

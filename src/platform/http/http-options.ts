import { Injectable } from '@nestjs/common';
import { AppConfig } from '@platform/config';

/** How the server speaks HTTP, whichever tenant a request is for. */
export interface HttpSettings {
  /** Null lets any origin in, without cookies. */
  readonly corsOrigins: readonly string[] | null;
  /** A request header that is sent back as it came. */
  readonly traceHeader: string | null;
  /** Whether a request's log line has the text of its statements. */
  readonly logQuery: boolean;
  readonly errorVerbosity: 'verbose' | 'minimal';
  readonly openApiMode: 'follow-privileges' | 'ignore-privileges' | 'disabled';
  readonly openApiProxyUri: string | null;
  /** A function whose result replaces the OpenAPI document. */
  readonly rootSpec: { readonly schema?: string; readonly name: string } | null;
}

export const DEFAULT_HTTP_SETTINGS: HttpSettings = {
  corsOrigins: null,
  traceHeader: null,
  logQuery: false,
  errorVerbosity: 'verbose',
  openApiMode: 'follow-privileges',
  openApiProxyUri: null,
  rootSpec: null,
};

/** Holds the settings in force; a configuration reload replaces them. */
@Injectable()
export class HttpOptions {
  current: HttpSettings;

  constructor({ corsOrigins }: AppConfig) {
    this.current = { ...DEFAULT_HTTP_SETTINGS, corsOrigins: corsOrigins ?? null };
  }
}

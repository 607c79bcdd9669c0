import { Injectable } from '@nestjs/common';
import { AppConfig, type SingleDatabaseSource } from '@platform/config';
import { type Options, readPostgrestConfig } from '@hosts/postgrest-config';

/** The configuration as the process found it at start, which sockets and connections keep for life. */
@Injectable()
export class StartupConfig {
  readonly source: SingleDatabaseSource;
  readonly options: Options;
  readonly warnings: readonly string[];

  constructor({ singleDatabase: source }: AppConfig) {
    if (source === undefined) throw new Error('This configuration is not for single-database mode');
    const { options, warnings } = readPostgrestConfig(source);
    this.source = source;
    this.options = options;
    this.warnings = warnings;
  }
}

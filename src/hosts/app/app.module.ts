import { type DynamicModule, Module } from '@nestjs/common';
import type { Declarations } from '@rowgate/hooks';
import type { OperatorPlugin } from '@rowgate/operators';
import { AppConfig } from '@platform/config';
import { DatabaseModule } from '@platform/database';
import { MonitoringModule } from '@platform/monitoring';
import { PlatformModule } from '@platform/platform.module';
import { GuardModule } from '@engine/http';
import { OperatorsModule } from '@engine/operators';
import { TenancyModule } from '@tenancy/tenancy.module';
import { AdvisorModule } from '@features/advisor';
import { DescribeModule, ProjectTypesModule } from '@features/describe';
import { ExplorerModule } from '@features/explorer';
import { HooksModule } from '@features/hooks';
import { IdempotencyModule } from '@features/idempotency';
import { JsonQueryModule } from '@features/json-query';
import { ResourcesModule } from '@features/resources';
import { ResponseCacheModule } from '@features/response-cache';
import { RestModule } from '@features/rest';
import { SqlEndpointModule } from '@features/sql-endpoint';
import { UsersModule } from '@features/users';
import { VectorModule } from '@features/vector';
import { SINGLE_CONNECTIONS, SingleDatabaseModule } from '@hosts/single-database';

/** What a host application adds. */
export interface HostParts {
  readonly operators?: readonly OperatorPlugin[];
  readonly declarations?: Declarations;
}

/** The whole application. The order of its modules decides nothing. */
@Module({})
export class AppModule {
  static register(config: AppConfig, host: HostParts = {}): DynamicModule {
    const single = config.singleDatabase !== undefined;
    const core = [
      PlatformModule.register(config),
      OperatorsModule.register(host.operators),
      DatabaseModule.register(single ? SINGLE_CONNECTIONS : undefined),
      MonitoringModule,
      GuardModule.register(single ? SingleDatabaseModule : TenancyModule),
    ];
    const features = [
      RestModule,
      JsonQueryModule,
      ResourcesModule,
      VectorModule,
      DescribeModule,
      ExplorerModule,
      ResponseCacheModule,
      IdempotencyModule.register(config),
      HooksModule.register(host.declarations),
    ];
    // prettier-ignore
    const projectFeatures = [
      AdvisorModule,
      SqlEndpointModule,
      ProjectTypesModule,
      UsersModule,
    ];
    return { module: AppModule, imports: [...core, ...features, ...(single ? [] : projectFeatures)] };
  }
}

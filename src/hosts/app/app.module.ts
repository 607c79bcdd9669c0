import { type DynamicModule, Module } from '@nestjs/common';
import type { OperatorPlugin } from '@rowgate/operators';
import { AdvisorModule } from '../../features/advisor/advisor.module';
import { ProjectAuthModule } from '../../tenancy/auth/project-auth.module';
import type { AppConfig } from '../../platform/config/app-config';
import { ConfigModule } from '../../platform/platform.module';
import { DatabaseModule } from '../../platform/database/database.module';
import { ExplorerModule } from '../../features/explorer/explorer.module';
import { HooksModule } from '../../features/hooks/hooks.module';
import { HttpModule } from '../../platform/http/http.module';
import { JsonQueryModule } from '../../features/json-query/json-query.module';
import { LimitsModule } from '../../engine/limits/limits.module';
import { HealthModule } from '../../platform/monitoring/monitoring.module';
import { LogModule } from '../../platform/observability/log.module';
import { MetricsModule } from '../../platform/observability/metrics.module';
import { OperatorsModule } from '../../engine/operators/operators.module';
import { PolicyModule } from '../../tenancy/policy/policy.module';
import { ResponseCacheModule } from '../../features/response-cache/response-cache.module';
import { IdempotencyModule } from '../../features/idempotency/idempotency.module';
import { RestModule } from '../../features/rest/rest.module';
import { RedisModule } from '../../platform/redis/redis.module';
import { ResourcesModule } from '../../features/resources/resources.module';
import { DescribeModule } from '../../features/describe/describe.module';
import { OpenApiModule } from '../../features/describe/openapi/openapi.module';
import { SchemaModule } from '../../engine/schema/schema.module';
import { ProjectTypesModule } from '../../features/describe/types/project-types.module';
import { SingleConnectionsModule } from '../single-database/single-connections';
import { SingleDatabaseModule } from '../single-database/single-database.module';
import { SqlEndpointModule } from '../../features/sql-endpoint/sql-endpoint.module';
import { TenancyModule } from '../../tenancy/tenancy.module';
import { VectorModule } from '../../features/vector/vector.module';

@Module({})
export class AppModule {
  static register(config: AppConfig, operators: readonly OperatorPlugin[] = []): DynamicModule {
    return {
      module: AppModule,
      imports: [
        // Express tries routes in this order, so the busiest come first. RestModule takes any name under /rest/v1.
        ...(config.singleDatabase ? [] : [AdvisorModule, SqlEndpointModule, ProjectTypesModule]),
        OpenApiModule,
        DescribeModule,
        VectorModule,
        JsonQueryModule,
        RestModule,
        ResourcesModule,

        ConfigModule.register(config),
        OperatorsModule.register(operators),
        LogModule,
        MetricsModule,
        HttpModule,
        HooksModule,
        config.singleDatabase ? SingleConnectionsModule : DatabaseModule,
        HealthModule,
        RedisModule,
        ResponseCacheModule,
        LimitsModule,
        ...(config.singleDatabase
          ? [SingleDatabaseModule]
          : [TenancyModule, PolicyModule, ProjectAuthModule, IdempotencyModule]),
        SchemaModule,
        ExplorerModule,
      ],
    };
  }
}

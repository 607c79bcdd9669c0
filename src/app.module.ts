import { type DynamicModule, Module } from '@nestjs/common';
import type { OperatorPlugin } from '@rowgate/operators';
import { AdvisorModule } from './advisor/advisor.module';
import { ProjectAuthModule } from './auth/projects/project-auth.module';
import type { AppConfig } from './config/app-config';
import { ConfigModule } from './config/config.module';
import { DatabaseModule } from './database/database.module';
import { ExplorerModule } from './explorer/explorer.module';
import { HooksModule } from './hooks/hooks.module';
import { HttpModule } from './http/http.module';
import { JsonQueryModule } from './json-query/json-query.module';
import { LimitsModule } from './limits/limits.module';
import { HealthModule } from './observability/health/health.module';
import { LogModule } from './observability/log.module';
import { MetricsModule } from './observability/metrics/metrics.module';
import { OperatorsModule } from './operators/operators.module';
import { PolicyModule } from './policy/policy.module';
import { ResponseCacheModule } from './query/cache/response-cache.module';
import { IdempotencyModule } from './query/idempotency/idempotency.module';
import { RestModule } from './query/rest/rest.module';
import { RedisModule } from './redis/redis.module';
import { ResourcesModule } from './resources/resources.module';
import { DescribeModule } from './schema/describe/describe.module';
import { OpenApiModule } from './schema/openapi/openapi.module';
import { SchemaModule } from './schema/schema.module';
import { ProjectTypesModule } from './schema/types/project-types.module';
import { SingleConnectionsModule } from './single-database/single-connections.module';
import { SingleDatabaseModule } from './single-database/single-database.module';
import { SqlEndpointModule } from './sql-endpoint/sql-endpoint.module';
import { TenancyModule } from './tenancy/tenancy.module';
import { VectorModule } from './vector/vector.module';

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

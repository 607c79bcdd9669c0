import { Controller, Get } from '@nestjs/common';
import { HealthCheck, type HealthCheckResult } from '@nestjs/terminus';
import { Allow, Documented } from '@platform/http';
import { HealthService } from './health.service';

@Controller('health')
@Allow('public')
export class HealthController {
  constructor(private readonly health: HealthService) {}

  @Get('live')
  @Documented({ tag: 'Health', summary: 'Check that the process is running' })
  @HealthCheck({ noCache: true, swaggerDocumentation: false })
  live(): Promise<HealthCheckResult> {
    return this.health.live();
  }

  @Get('ready')
  @Documented({ tag: 'Health', summary: 'Check that the server can answer requests' })
  @HealthCheck({ noCache: true, swaggerDocumentation: false })
  ready(): Promise<HealthCheckResult> {
    return this.health.ready();
  }
}

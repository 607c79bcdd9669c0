import { Controller, Get, Res } from '@nestjs/common';
import type { Response } from 'express';
import { Allow, Documented, sendReply } from '@platform/http';
import { Metrics } from '@platform/observability';

/** In place of nestjs-prometheus's own controller, which serves the registry that the whole process shares. */
@Controller('metrics')
@Allow('monitor')
export class MetricsController {
  constructor(private readonly metrics: Metrics) {}

  @Get()
  @Documented({
    tag: 'Health',
    summary: 'Read the metrics, in the text format of Prometheus',
    description: 'Takes `METRICS_TOKEN` as a bearer token, when that is set.',
  })
  async index(@Res() response: Response): Promise<void> {
    const headers = { 'Content-Type': this.metrics.registry.contentType, 'Cache-Control': 'no-store' };
    sendReply(response, { status: 200, headers, body: await this.metrics.text() });
  }
}

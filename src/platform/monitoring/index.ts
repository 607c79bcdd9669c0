export { HealthService } from './health.service';
export { MonitoringModule } from './monitoring.module';
export { Readiness } from './readiness';

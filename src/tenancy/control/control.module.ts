import { Module } from '@nestjs/common';
import { MonitoringModule } from '@platform/monitoring';
import { AuditLog } from './audit-log';
import { ControlDatabase } from './control-database';
import { FeatureTables } from './feature-tables';

@Module({
  imports: [MonitoringModule],
  providers: [AuditLog, ControlDatabase, FeatureTables],
  exports: [AuditLog, ControlDatabase, FeatureTables],
})
export class ControlModule {}

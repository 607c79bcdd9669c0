import { Module } from '@nestjs/common';
import { ControlModule } from '@tenancy/control';
import { ProjectsModule } from '@tenancy/projects';
import { AllowListController } from './allow-list.controller';
import { AllowListService } from './allow-list.service';
import { PolicyController } from './policy.controller';
import { PolicyService } from './policy.service';
import { ShapeRecorder } from './shape-recorder';

/** The admin API for projects' access policies and keys' allow-lists. */
@Module({
  imports: [ControlModule, ProjectsModule],
  controllers: [PolicyController, AllowListController],
  providers: [AllowListService, PolicyService, ShapeRecorder],
  exports: [ShapeRecorder],
})
export class PolicyModule {}

import { Global, Module } from '@nestjs/common';
import { AllowListController } from './allow-list.controller';
import { AllowListService } from './allow-list.service';
import { Policies } from '../projects/policies';
import { PolicyController } from './policy.controller';
import { PolicyService } from './policy.service';
import { ShapeRecorder } from './shape-recorder';

/** Projects' access policies and keys' allow-lists, and the admin API for them. */
@Global()
@Module({
  controllers: [PolicyController, AllowListController],
  providers: [AllowListService, Policies, PolicyService, ShapeRecorder],
  exports: [Policies, ShapeRecorder],
})
export class PolicyModule {}

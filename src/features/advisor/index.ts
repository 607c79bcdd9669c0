export { AdvisorModule } from './advisor.module';

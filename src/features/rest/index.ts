export { restTask } from './rest-task';
export { RestModule } from './rest.module';

export { resultTask, transactionTask } from './documents';
export { JsonQueryModule } from './json-query.module';

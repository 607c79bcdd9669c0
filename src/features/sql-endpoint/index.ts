export { SqlEndpointModule } from './sql-endpoint.module';

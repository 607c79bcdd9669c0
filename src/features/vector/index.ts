export { VectorModule } from './vector.module';

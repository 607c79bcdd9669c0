export { NameCheck, type Warned } from './name-check';
export { NameCheckModule } from './name-check.module';

export { KeyDirectory } from './key-directory';
export { ProjectAuthModule } from './project-auth.module';

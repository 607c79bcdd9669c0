export { ProjectFactory } from './project-factory';
export { newProject } from './project-input';
export { type ProjectLogin, ProjectLogins } from './project-logins';
export type { CreatedProject, ProjectView } from './project-view';
export type { Project } from './project';
export { ProjectsModule } from './projects.module';
export { ProjectsService } from './projects.service';
export { isProvisioned } from './provisioning';

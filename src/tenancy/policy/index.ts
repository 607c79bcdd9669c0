export { PolicyModule } from './policy.module';
export { ShapeRecorder } from './shape-recorder';

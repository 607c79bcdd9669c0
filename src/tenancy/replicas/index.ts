export { ReplicasModule } from './replicas.module';
export { Replicas } from './replicas';
export { WriteMarks } from './write-marks';

export { ClustersModule } from './clusters.module';
export { Clusters } from './clusters';

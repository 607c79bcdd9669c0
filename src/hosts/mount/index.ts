export type { Part, RowgateOptions } from './options';
export { Resource } from './resource.decorator';
export { RowgateModule } from './rowgate.module';
export { type ProjectInput, type QueryResult, Rowgate, type RunAs } from './rowgate.service';

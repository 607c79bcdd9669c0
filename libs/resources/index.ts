export { AGGREGATE_PATHS } from './aggregate';
export { type Association, associationsOf, type JoinSide, joinSides } from './associations';
export type * from './model';
export { parseResourceRequest } from './request';

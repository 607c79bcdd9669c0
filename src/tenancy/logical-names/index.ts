export { NameMap } from './name-map';
export { readNames } from './read-names';
export { type Rewritten, rewriteStatement } from './rewrite';
export { NOTHING, REALTIME_PUBLICATION } from './rules/operator-sql';
export { withOwnNames } from './rules/qualifiers';
export { withLogicalNames } from './shown-names';
export { nodesOf, partsOf } from './tree';

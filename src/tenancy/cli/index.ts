export { AdminClient, RefusedError } from './admin-client';
export {
  adminClient,
  adminCommand,
  type AdminOptions,
  collectPairs,
  type Pairs,
  printJson,
  splitPair,
} from './admin-command';
export { orExplain, readTextFile } from './text-file';

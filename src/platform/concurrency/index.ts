export { Slots } from './slots';
export { afterReads, afterWork } from './turn';
export { within } from './within';

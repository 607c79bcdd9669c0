export { hasKeyShape } from './key-shape';
export { isStorable, label, storedText } from './stored-text';

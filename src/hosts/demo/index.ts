export { prepareDemo } from './demo';

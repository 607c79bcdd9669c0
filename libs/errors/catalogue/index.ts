export * from './admin';
export * from './auth';
export * from './body';
export * from './server';

export * from './admin';
export * from './auth';
export * from './body';
export * from './limits';
export * from './planning';
export * from './request';
export * from './result';
export * from './server';

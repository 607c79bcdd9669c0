const { paths } = require('./tsconfig.json').compilerOptions;

/** @type {import('jest').Config} */
module.exports = {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.spec.ts'],
  transform: {
    '\\.ts$': [
      '@swc/jest',
      {
        jsc: {
          target: 'es2023',
          // Resolved here, since Jest maps no names for its global set-up.
          baseUrl: __dirname,
          paths,
          parser: { syntax: 'typescript', decorators: true },
          transform: { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: true },
        },
        module: { type: 'commonjs' },
      },
    ],
  },
  // A dynamic import names the built file, and here the source stands for it.
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  setupFiles: ['reflect-metadata'],
  globalSetup: '<rootDir>/test/support/global-setup.ts',
  globalTeardown: '<rootDir>/test/support/global-teardown.ts',
  reporters: ['default', '<rootDir>/test/support/no-skips-reporter.js'],
  maxWorkers: 2,
  // A worker keeps the modules of each file that it has run. At 1.7 GB it takes longer to exit than Jest waits.
  workerIdleMemoryLimit: '400MB',
  testTimeout: 60_000,
};

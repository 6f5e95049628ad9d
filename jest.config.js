import { availableParallelism } from 'node:os';

export default {
  roots: ['<rootDir>/test'],
  testMatch: ['<rootDir>/test/**/*.test.ts'],
  testPathIgnorePatterns: ['<rootDir>/test/interop/', '<rootDir>/test/package/'],
  extensionsToTreatAsEsm: ['.ts', '.tsx'],
  resolver: '<rootDir>/test/support/resolver.cjs',
  transform: { '\\.tsx?$': ['@swc/jest', { jsc: { target: 'es2022' } }] },
  testEnvironment: '<rootDir>/test/support/environment.js',
  testSequencer: '<rootDir>/test/support/sequencer.js',
  globalSetup: '<rootDir>/test/support/announce-skips.js',
  // Suites often wait on a socket or a browser, so even two cores take two workers.
  maxWorkers: Math.max(2, availableParallelism() - 1),
  testTimeout: 60_000,
  workerIdleMemoryLimit: '1GB',
};

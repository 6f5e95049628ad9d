import base from './jest.config.js';

export default {
  ...base,
  testMatch: ['<rootDir>/test/interop/**/*.test.ts'],
  testPathIgnorePatterns: [],
  // Each suite starts its own JVMs; side by side they starve one another.
  maxWorkers: 1,
  testTimeout: 600_000,
};

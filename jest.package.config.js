import interop from './jest.interop.config.js';

export default { ...interop, testMatch: ['<rootDir>/test/package/**/*.test.ts'] };

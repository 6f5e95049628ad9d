import base from './jest.config.js';
import { quickSuites } from './jest.quick.config.js';

export default { ...base, testPathIgnorePatterns: [...base.testPathIgnorePatterns, ...quickSuites] };

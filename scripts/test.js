import { prepare, run } from './prepare.js';

prepare();
run(process.execPath, [
  '--experimental-vm-modules',
  '--disable-warning=ExperimentalWarning',
  'node_modules/jest/bin/jest.js',
  // Arguments choose among all suites.
  ...(process.argv.length > 2 ? process.argv.slice(2) : ['--config', 'jest.quick.config.js']),
]);

import base from './jest.config.js';

process.env.GATEFOLD_BROWSER = 'firefox';

/**
 * The main reading and sending tests once more, in Firefox. They keep playwright-core below 1.65;
 * test/support/firefox.js says why.
 */
export default {
  ...base,
  testMatch: ['reading/navigation', 'sending/forms', 'sending/no-harm'].map(
    (name) => `<rootDir>/test/e2e/${name}.test.ts`,
  ),
  // Playwright can emulate neither touch nor a colour scheme in stock Firefox.
  testNamePattern: '^(?!.*(phone|theme))',
};

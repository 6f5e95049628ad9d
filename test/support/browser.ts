import { launchChromium } from './chromium.js';
import { onCleanup } from './cleanup.js';
import { launchFirefox } from './firefox.js';

export const isFirefox = process.env.GATEFOLD_BROWSER === 'firefox';

let launched;
afterAll(async () => (await launched)?.close());

/** Chromium logs every reply of 400 and above, and many tests ask for one. */
const isStatusNotice = (text) => text.startsWith('Failed to load resource: the server responded');

/**
 * Opens `url` in a fresh profile of a browser that the test file shares. `errors` collects the page's
 * console errors and uncaught exceptions. `options` are those of Playwright's `newContext`.
 */
export async function openPage(url, options = {}) {
  launched ??= isFirefox ? launchFirefox() : launchChromium();
  const browser = await launched;
  const context = await browser.newContext({
    viewport: { width: 1440, height: 900 },
    locale: 'en-US',
    ...options,
  });
  onCleanup(() => context.close());
  const page = await context.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.stack ?? error.message));
  page.on('console', (message) => {
    if (message.type() === 'error' && !isStatusNotice(message.text())) errors.push(message.text());
  });
  await page.goto(url);
  return { page, context, errors };
}

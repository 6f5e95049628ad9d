import { firefox } from 'playwright-core';
import { findProgram, installLine } from './programs.js';

/**
 * Stock Firefox, over WebDriver BiDi. From 1.65 on, Playwright opens every profile with a command that
 * Firefox ESR 153 lacks (`emulation.setMediaFeaturesOverride`), which is why package.json stays below it.
 */
export function launchFirefox() {
  const executablePath = findProgram('firefox');
  if (!executablePath) throw new Error(`Firefox is missing; install it with: ${installLine('firefox')}`);
  // Firefox has no permission for reading the clipboard that a test could grant.
  const firefoxUserPrefs = { 'dom.events.testing.asyncClipboard': true };
  return firefox.launch({ channel: 'moz-firefox', executablePath, firefoxUserPrefs });
}

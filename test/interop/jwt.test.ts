import { answersOf, expected, sharedConfig } from '../routing/security/cases.js';
import { serveProvider } from '../routing/security/provider.js';
import { serveEcho } from '../support/http.js';
import { startJava } from '../support/java.js';

test('the real Spring gateway with Spring Security gives the answers that are expected of Gatefold', async () => {
  const [provider, service] = [await serveProvider(), await serveEcho()];
  const files = { 'application.yml': JSON.stringify(sharedConfig(provider, service), null, 1) };
  const spring = await startJava('jwt-gateway', { files });

  expect(await answersOf(spring.url, provider)).toEqual(expected);
});

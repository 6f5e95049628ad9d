import { STANDING_TOKEN } from '../../src/demo/accounts/document.js';
import { runCli, startCli } from '../support/cli.js';
import { call } from '../support/http.js';
import { runNewman } from './newman.js';

test("Newman runs the demo's collection through the gateway, and every operation succeeds", async () => {
  const { url } = await startCli(['demo', '--port', '0']);
  const { stdout } = await runCli(['export', '--format', 'postman', '--gateway', url, '--output', '-']);
  const results = await runNewman(stdout, { bearerAuth: STANDING_TOKEN });
  const services = (await call(url, '/_gatefold/services')).json;
  expect(services).toHaveLength(3);
  expect(results).toHaveLength(services.reduce((sum, { operations }) => sum + operations, 0));
  expect(results.filter(({ status }) => status >= 300)).toEqual([]);
}, 120_000);

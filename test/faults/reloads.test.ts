import { renameSync, writeFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { withRoutes } from '../support/gateway.js';
import { serve } from '../support/http.js';
import { until } from '../support/until.js';
import { gatewayBefore, openRequest, routeTo, steadyLoad } from './set-up.js';

const serveName = (name) => serve((_, response) => response.end(name));

function rewrite(file, routes) {
  writeFileSync(`${file}.new`, JSON.stringify(withRoutes(routes)));
  renameSync(`${file}.new`, file);
}

test('100 reloads under load fail no request', async () => {
  const services = await Promise.all([serveName('even'), serveName('odd')]);
  const gateway = await gatewayBefore(services[0]);
  const load = steadyLoad(gateway.url, '/api/orders');

  for (let version = 1; version <= 100; version++) {
    rewrite(gateway.file, [routeTo(services[version % 2], [`AddResponseHeader=X-Version, ${version}`])]);
    await until(async () => (await gateway.call('/api/orders')).headers['x-version'] === `${version}`);
  }

  expect(await load.stop()).toEqual([200]);
}, 180_000);

test('a broken file under load fails no request, and the next good one applies', async () => {
  const [before, after] = await Promise.all([serveName('before'), serveName('after')]);
  const gateway = await gatewayBefore(before);
  const load = steadyLoad(gateway.url, '/api/orders');

  rewrite(gateway.file, [routeTo(after, ['StripPrefx=1'])]);
  await until(() => expect(JSON.stringify(gateway.logs)).toContain('StripPrefx'));
  expect((await gateway.call('/api/orders')).text).toBe('before');
  rewrite(gateway.file, [routeTo(after)]);
  await until(async () => (await gateway.call('/api/orders')).text === 'after');

  expect(await load.stop()).toEqual([200]);
});

test('a reply under way ends whole after its route is gone', async () => {
  let download;
  const service = await serve((request, response) => {
    if (request.url === '/api/download') (download = response).write('first half, ');
    else response.end();
  });
  const gateway = await gatewayBefore(service);
  const { outgoing, response } = openRequest(`${gateway.url}/api/download`);
  outgoing.end();
  const body = buffer(await response);

  rewrite(gateway.file, [{ id: 'other', uri: 'no://op', predicates: ['Path=/other'] }]);
  await until(async () => (await gateway.call('/api/orders')).status === 404);
  download.end('second half');

  expect(String(await body)).toBe('first half, second half');
});

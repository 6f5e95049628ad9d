import { withRoutes } from '../support/gateway.js';
import { freePort, serveEcho } from '../support/http.js';
import { instancesOf, startRouter } from '../routing/set-up.js';

const startBalancer = (urls, settings) =>
  startRouter({
    ...withRoutes([{ id: 'images', uri: 'lb://IMAGES', predicates: ['Path=/**'] }], settings),
    ...instancesOf(
      urls.length > 0 ? 'images' : 'other',
      ...(urls.length > 0 ? urls : ['http://127.0.0.1:1']),
    ),
  });

test('takes the instances in turn', async () => {
  const services = await Promise.all(['a', 'b', 'c'].map(serveEcho));
  const gateway = await startBalancer(services.map(({ url }) => url));

  for (let sent = 0; sent < 9; sent++) await gateway.call('/');

  expect(services.map(({ received }) => received.length)).toEqual([3, 3, 3]);
});

test('steps around an instance that refuses connections, with the body whole', async () => {
  const service = await serveEcho();
  const gateway = await startBalancer([`http://127.0.0.1:${await freePort()}`, service.url]);
  const body = 'x'.repeat(300_000);

  for (let sent = 0; sent < 4; sent++) {
    expect((await gateway.call('/', { method: 'POST', body })).json.body).toBe(body);
  }
  expect(service.received).toHaveLength(4);
});

test('gives 502, naming no address, when every instance refuses', async () => {
  const port = await freePort();
  const gateway = await startBalancer([`http://127.0.0.1:${port}`]);

  const { status, json } = await gateway.call('/');

  expect(status).toBe(502);
  expect(json.message).toBe('The service could not be reached');
});

test.each([
  [503, {}],
  [404, { 'loadbalancer.use404': true }],
])('gives %i without an instance, with %j', async (status, settings) => {
  const gateway = await startBalancer([], settings);

  expect((await gateway.call('/')).status).toBe(status);
});

import { startGateway, withRoutes } from '../support/gateway.js';
import { until } from '../support/until.js';
import { serveDocumented } from './documented-service.js';
import { eurekaDriver } from './drivers/eureka.js';
import { fakeEureka } from './fakes/eureka.js';
import { quickRetries } from './open.js';

const locator = (settings) => ({
  'spring.cloud.gateway.discovery.locator': { enabled: true, lowerCaseServiceId: true, ...settings },
});
const route = (id, service, prefix) => ({
  id,
  uri: `lb://${service}`,
  predicates: [`Path=${prefix}/**`],
  filters: ['StripPrefix=1'],
});

/** A gateway named `edge` in front of a Eureka that lists the given services. */
async function hubOf(services, config) {
  const eureka = eurekaDriver(await fakeEureka());
  const ports = {};
  async function register(name, options) {
    const { port } = await serveDocumented(options);
    (ports[name] ??= []).push(port);
    await eureka.add(name, { port });
  }
  for (const service of services) await register(...[service].flat());
  const gateway = await startGateway({
    'spring.application.name': 'edge',
    ...eureka.properties(),
    ...quickRetries,
    ...config,
  });

  const entries = async () => (await gateway.call('/swagger-resources')).json;
  const untilListed = (expected) =>
    until(async () => expect((await entries()).map(({ name, url }) => [name, url])).toEqual(expected));

  /** Calls the operation at the address that an entry's document gives, and tells which port answered. */
  async function tryOut(url) {
    const { servers, paths } = (await gateway.call(url)).json;
    return (await gateway.call(servers[0].url + Object.keys(paths)[0])).json.port;
  }
  return { eureka, gateway, ports, register, untilListed, tryOut };
}

test('the locator alone gives one entry for each service, and none for the gateway', async () => {
  const { eureka, ports, register, untilListed, tryOut } = await hubOf(['orders', 'orders'], locator());
  await until(async () => expect(await eureka.listed('edge')).toHaveLength(1));

  await register('users');
  await untilListed([
    ['orders', '/orders/v3/api-docs'],
    ['users', '/users/v3/api-docs'],
  ]);
  expect(ports.orders).toContain(await tryOut('/orders/v3/api-docs'));
  expect(ports.users).toContain(await tryOut('/users/v3/api-docs'));
});

test('an entry stays until the last instance leaves, and returns with the next', async () => {
  const { eureka, gateway, ports, register, untilListed, tryOut } = await hubOf(
    ['orders', 'orders'],
    locator(),
  );
  const listed = [['orders', '/orders/v3/api-docs']];
  const [first, second] = ports.orders;
  await untilListed(listed);

  await eureka.remove('orders', first);
  await until(async () => {
    expect([await tryOut(listed[0][1]), await tryOut(listed[0][1])]).toEqual([second, second]);
  });
  await untilListed(listed);

  await eureka.remove('orders', second);
  await untilListed([]);
  expect((await gateway.call('/_gatefold/search?q=items')).json).toEqual([]);
  expect((await gateway.call('/_gatefold/openapi.json')).json.paths).toEqual({});

  await register('orders');
  await untilListed(listed);
  expect(await tryOut(listed[0][1])).toBe(ports.orders[2]);
});

test("without lower-casing, the address has Eureka's upper-case name", async () => {
  const { ports, untilListed, tryOut } = await hubOf(['orders'], locator({ lowerCaseServiceId: false }));

  await untilListed([['orders', '/ORDERS/v3/api-docs']]);
  expect(ports.orders).toContain(await tryOut('/ORDERS/v3/api-docs'));
});

test('a service with routes of its own is listed once, at the first of them', async () => {
  const { ports, untilListed, tryOut } = await hubOf(['orders'], {
    ...locator(),
    ...withRoutes([route('shop', 'orders', '/shop'), route('old-shop', 'ORDERS', '/old')]),
  });

  await untilListed([['orders', '/shop/v3/api-docs']]);
  expect(ports.orders).toContain(await tryOut('/shop/v3/api-docs'));
});

test('the entries outlast the registry', async () => {
  const { eureka, gateway, ports, untilListed, tryOut } = await hubOf(['orders'], locator());
  await eureka.server.stop();
  await until(() => gateway.logs.some(({ msg }) => msg.startsWith('Reading eureka failed')));

  await untilListed([['orders', '/orders/v3/api-docs']]);
  expect(ports.orders).toContain(await tryOut('/orders/v3/api-docs'));
});

test("Knife4j's discover strategy excludes, names, orders and groups services", async () => {
  const services = [
    'audit',
    'job-runner',
    'orders',
    ['stock', { contextPath: '/depot' }],
    ['users', { groups: ['staff', 'public'] }],
  ];
  const { ports, untilListed, tryOut } = await hubOf(services, {
    ...locator(),
    'knife4j.gateway': {
      enabled: true,
      strategy: 'discover',
      discover: {
        version: 'openapi3',
        excludedServices: ['Audit', 'job-.*'],
        serviceConfig: {
          orders: { order: 3, groupName: '订单' },
          stock: { order: 1, contextPath: '/depot' },
          users: { order: 2, groupNames: ['staff', 'public'] },
        },
      },
    },
  });

  await untilListed([
    ['stock', '/stock/depot/v3/api-docs'],
    [expect.stringContaining('staff'), '/users/v3/api-docs/staff'],
    [expect.stringContaining('public'), '/users/v3/api-docs/public'],
    ['订单', '/orders/v3/api-docs'],
  ]);
  expect(ports.stock).toContain(await tryOut('/stock/depot/v3/api-docs'));
  expect(ports.users).toContain(await tryOut('/users/v3/api-docs/staff'));
});

test.each([
  [
    "Knife4j's manual routes",
    { 'knife4j.gateway': { enabled: true, routes: [{ name: 'Sales', url: '/orders/v3/api-docs' }] } },
  ],
  ["springdoc's URLs", { 'springdoc.swagger-ui.urls': [{ name: 'Sales', url: '/orders/v3/api-docs' }] }],
])('%s are the whole list, and come up once their service registers', async (_, config) => {
  const { gateway, ports, register, untilListed, tryOut } = await hubOf(['users'], {
    ...locator(),
    ...config,
  });

  await register('orders');
  await until(async () =>
    expect((await gateway.call('/_gatefold/services')).json).toMatchObject([{ name: 'Sales', status: 'up' }]),
  );
  await untilListed([['Sales', '/orders/v3/api-docs']]);
  expect(ports.orders).toContain(await tryOut('/orders/v3/api-docs'));
});

test('no password of a registry reaches the log, the portal or the actuator', async () => {
  const token = 'the-admin-token-for-this-test';
  const { eureka, gateway, untilListed } = await hubOf(['orders'], {
    ...locator(),
    'gatefold.management.token': token,
    'management.endpoint.health.show-details': 'always',
    'management.endpoint.gateway.enabled': true,
    'management.endpoints.web.exposure.include': '*',
  });
  const { port } = await serveDocumented();
  await eureka.add('users', { port, metadata: { 'user.password': 's3cr-of-a-service' } });
  await untilListed([expect.anything(), expect.anything()]);
  await eureka.server.stop();

  const read = async (path) =>
    (await gateway.call(path, { headers: { authorization: `Bearer ${token}` } })).text;
  await until(async () => expect(await read('/actuator/health')).toContain('ECONNREFUSED'));
  const paths = [
    '/actuator/health',
    '/actuator/gateway/routes',
    '/actuator/prometheus',
    '/_gatefold/services',
  ];
  const shown = (await Promise.all(paths.map(read))).join() + JSON.stringify(gateway.logs);
  expect(shown).toContain('lb://USERS');
  expect(shown).not.toContain('s3cr');
});

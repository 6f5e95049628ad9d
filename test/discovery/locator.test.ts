import { join } from 'node:path';
import { checkInstanceSources } from '../../src/gateway/discovery/instance-sources.js';
import { locatorRoutes } from '../../src/gateway/discovery/locator.js';
import { tempFolder } from '../support/cleanup.js';
import { load } from './open.js';

async function locate(locatorYaml, metadataByService) {
  const yaml = `spring.application.name: edge\nspring.cloud.gateway.discovery.locator:\n  enabled: true\n${locatorYaml}`;
  const file = join(tempFolder({ 'application.yml': yaml }), 'application.yml');
  const { settings, problems } = await load({}, { files: [file] });
  const services = Object.entries(metadataByService).map(([serviceId, metadata]) => [
    serviceId.toLowerCase(),
    [{ serviceId, host: '127.0.0.1', port: 9001, secure: false, metadata }],
  ]);
  return { routes: locatorRoutes(settings, new Map(services), problems), problems };
}

test("makes Spring's default route for each service", async () => {
  const { routes, problems } = await locate('', { ORDERS: { zone: 'a' } });

  expect(problems).toEqual([]);
  expect(routes).toMatchObject([
    {
      id: 'ReactiveCompositeDiscoveryClient_ORDERS',
      uri: 'lb://ORDERS',
      order: 0,
      predicates: [{ name: 'Path', args: { pattern: '/ORDERS/**' } }],
      filters: [
        { name: 'RewritePath', args: { regexp: '/ORDERS/?(?<remaining>.*)', replacement: '/${remaining}' } },
      ],
      metadata: { zone: 'a' },
      located: true,
    },
  ]);
});

test('lower-cases the name in arguments only', async () => {
  const { routes } = await locate('  lowerCaseServiceId: true\n  route-id-prefix: found-', { ORDERS: {} });
  expect(routes).toMatchObject([
    { id: 'found-ORDERS', uri: 'lb://ORDERS', predicates: [{ args: { pattern: '/orders/**' } }] },
  ]);
});

test('takes custom expressions, predicates and filters', async () => {
  const yaml = `
  include-expression: metadata['edge'] == 'true'
  url-expression: "'lb:ws://' + serviceId"
  predicates:
    - name: Path
      args:
        pattern: "'/services/'+serviceId.toLowerCase()+'/**'"
  filters:
    - StripPrefix=2
    - name: RewritePath
      args:
        regexp: "'/v1/(?<rest>.*)'"
        replacement: "'/\${rest}'"`;
  const { routes, problems } = await locate(yaml, { CHAT: { edge: 'true' }, BILLING: {} });

  expect(problems).toEqual([]);
  expect(routes).toMatchObject([
    {
      uri: 'lb:ws://CHAT',
      predicates: [{ args: { pattern: '/services/chat/**' } }],
      filters: [{ args: { _genkey_0: '2' } }, { args: { replacement: '/${rest}' } }],
    },
  ]);
});

test('an empty list of filters leaves the path as it is', async () => {
  expect((await locate('  filters: []', { orders: {} })).routes).toMatchObject([{ filters: [] }]);
});

test('reports a bad expression with its line, even with no services', async () => {
  const { problems } = await locate('  predicates:\n    - Path=/api/**', {});
  expect(problems).toMatchObject([
    {
      severity: 'error',
      code: 'invalid-expression',
      line: 5,
      message: expect.stringContaining('single quotes'),
    },
  ]);
});

test('leaves out a service that it cannot route, says why, and keeps the others', async () => {
  const { routes, problems } = await locate(`  url-expression: "'lb://' + metadata['target'].trim()"`, {
    '**': { target: 'a' },
    bare: {},
    fine: { target: 'b' },
  });

  expect(routes.map(({ uri }) => uri)).toEqual(['lb://b']);
  expect(problems).toMatchObject([
    { severity: 'warning', message: expect.stringContaining('"**": its name cannot be part of a URL') },
    { severity: 'warning', message: expect.stringContaining('"bare": expected text, but found null') },
  ]);
});

test('makes no route to the gateway itself', async () => {
  expect((await locate('', { EDGE: {} })).routes).toEqual([]);
});

test("keeps a service's passwords out of the route's metadata", async () => {
  const { routes } = await locate('', { orders: { 'user.name': 'admin', 'user.password': 'hidden' } });
  expect(routes[0].metadata).toEqual({ 'user.name': 'admin' });
});

describe('a config with no source of instances', () => {
  const routes = { 'spring.cloud.gateway.routes': ['a=lb://orders,Path=/a', 'b=lb:ws://chat,Path=/b'] };

  async function warningsFor(properties) {
    const problems = [];
    checkInstanceSources((await load(properties)).settings, problems);
    return problems.map(({ message }) => message);
  }

  test('is warned of its lb:// routes, less those with static instances', async () => {
    const orders = { 'spring.cloud.discovery.client.simple.instances.ORDERS[0].uri': 'http://orders.test' };
    expect(await warningsFor(routes)).toEqual([expect.stringContaining('for lb://orders, lb:ws://chat, so')]);
    expect(await warningsFor({ ...routes, ...orders })).toEqual([
      expect.stringContaining('for lb:ws://chat, so'),
    ]);
  });

  test('is warned of its locator', async () => {
    expect(await warningsFor({ 'spring.cloud.gateway.discovery.locator.enabled': true })).toEqual([
      expect.stringContaining('eureka.client.enabled=true'),
    ]);
  });

  test('is not warned once it names a registry', async () => {
    expect(await warningsFor({ ...routes, 'eureka.client.enabled': true })).toEqual([]);
  });
});

import { openConfig } from '../../../src/config/live-config.js';
import { tempFolder } from '../../support/cleanup.js';

async function load(file, properties) {
  const cwd = tempFolder({ 'application.yml': JSON.stringify(file) });
  const config = await openConfig({ cwd, properties, env: {}, offline: true });
  await config.close();
  const { settings, problems } = config.current;
  return {
    ...settings,
    errors: problems.filter(({ severity }) => severity === 'error').map(({ message }) => message),
  };
}

const hubMode = { 'gatefold.hub.gateway': 'http://gateway:8080' };

test("a hub takes nothing from the way in which the team's gateway listens", async () => {
  const theirs = {
    server: { port: 8443, address: '10.0.0.1', ssl: { 'key-store': 'classpath:missing.p12' } },
    management: { 'endpoint.gateway.enabled': true, 'endpoints.web.base-path': '/manage' },
    'spring.cloud.gateway.trusted-proxies': '.*',
    'spring.webflux.base-path': '/api',
  };
  const { server, management, traffic, hub, errors } = await load(theirs, hubMode);

  expect(errors).toEqual([]);
  expect([server.port, server.address, server.ssl, server.basePath]).toEqual([
    8090,
    '127.0.0.1',
    undefined,
    '/api',
  ]);
  expect([management.gateway, traffic.trustedProxies]).toEqual(['none', undefined]);
  expect(hub.gateway).toMatchObject({
    url: 'http://gateway:8080/api',
    actuator: 'http://gateway:8080/api/manage',
    serverPort: 8443,
  });
});

test("the port is the hub's on the command line, and in a file with a key of the hub", async () => {
  expect((await load({ 'server.port': 1 }, { ...hubMode, 'server.port': 2 })).server.port).toBe(2);
  expect((await load({ 'server.port': 3, ...hubMode })).server.port).toBe(3);
});

test('short routes alone listen on loopback, unless told otherwise', async () => {
  const services = { 'gatefold.services.orders': 'http://localhost:8000' };
  const routes = { 'spring.cloud.gateway.routes': [{ uri: 'no://op', predicates: ['Path=/a'] }] };

  expect((await load(services)).server.address).toBe('127.0.0.1');
  expect((await load({ ...services, 'server.address': '::' })).server.address).toBe('::');
  expect((await load({ ...services, ...routes })).server.address).toBeUndefined();
});

test.each([
  [{ 'gatefold.hub.gateway': 'http://me:sesame@gateway' }, 'cannot hold a password'],
  [{ 'gatefold.hub.gateway': 'ftp://gateway' }, 'expected a URL'],
  [{ ...hubMode, 'gatefold.hub.prefixes.a': '/a/../b' }, 'expected a path'],
  [{ ...hubMode, 'gatefold.services.a': 'http://a' }, 'name its URL in gatefold.hub.services'],
  [{ 'gatefold.services': ['http://a'] }, 'must be a map'],
  [{ 'gatefold.services.a': 'http://me:sesame@a' }, 'cannot hold a password'],
  [{ 'gatefold.services': { '[a*]': 'http://a' } }, 'takes only letters'],
])('%j is refused', async (file, message) => {
  const { errors } = await load(file);
  expect(errors).toEqual([expect.stringContaining(message)]);
  expect(errors[0]).not.toContain('sesame');
});

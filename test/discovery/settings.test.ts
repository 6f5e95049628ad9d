import { load } from './open.js';

const read = async (properties, env = {}) => {
  const { settings, problems } = await load(properties, { env, offline: true });
  return { ...settings.discovery, problems: problems.filter(({ code }) => !/no-routes|not-read/.test(code)) };
};
const urls = (servers) => servers.map(({ url }) => url);

test.each([
  ['nothing', {}],
  [
    'Eureka switched off',
    { 'eureka.client': { enabled: false, serviceUrl: { defaultZone: 'http://a.test' } } },
  ],
  ['only Nacos config', { 'spring.cloud.nacos.config.server-addr': 'a.test:8848' }],
  ['Consul switched off', { 'spring.cloud.consul': { host: 'a.test', discovery: { enabled: false } } }],
  ['discovery switched off', { 'spring.cloud.discovery.enabled': false, 'eureka.client.enabled': true }],
])('has no registry when the config names %s', async (_, properties) => {
  const { eureka, nacos, consul } = await read(properties, { EUREKA_PORT: 'tcp://eureka.test:8761' });
  expect([eureka, nacos, consul]).toEqual([undefined, undefined, undefined]);
});

test("a registry that is named without an address is on localhost, at Spring's port", async () => {
  const { eureka, nacos, consul } = await read({
    'eureka.instance.prefer-ip-address': true,
    'spring.cloud.nacos.discovery.enabled': true,
    'spring.cloud.consul.enabled': true,
  });
  expect([eureka.servers, nacos.connection.servers, consul.servers].flatMap(urls)).toEqual([
    'http://localhost:8761/eureka',
    'http://127.0.0.1:8848/nacos',
    'http://localhost:8500',
  ]);
});

test('takes credentials out of each zone URL, encoded or not', async () => {
  const zones = 'https://me:p%40ss@a.test/registry/,http://me:a:b@c#d/e@b.test:8762';
  const { eureka } = await read({}, { EUREKA_CLIENT_SERVICEURL_DEFAULTZONE: zones });
  expect(eureka.servers).toEqual([
    { url: 'https://a.test/registry', credentials: { username: 'me', password: 'p@ss' } },
    { url: 'http://b.test:8762/eureka', credentials: { username: 'me', password: 'a:b@c#d/e' } },
  ]);
});

test("uses the region's availability zones in their order", async () => {
  const { eureka } = await read({
    'eureka.client': {
      region: 'north',
      availabilityZones: { north: 'two,one' },
      serviceUrl: { one: 'http://one.test/eureka', two: 'http://two.test/eureka' },
    },
  });
  expect(urls(eureka.servers)).toEqual(['http://two.test/eureka', 'http://one.test/eureka']);
});

test('reports a bad address without showing it', async () => {
  const { problems } = await read({
    'eureka.client.service-url.defaultZone': 'http://a.test,ftp://me:hidden@b.test',
  });
  expect(problems).toMatchObject([
    { severity: 'error', message: expect.stringContaining('address 2 is not') },
  ]);
  expect(JSON.stringify(problems)).not.toContain('hidden');
});

test("Nacos discovery's own keys win over those it shares with config", async () => {
  const { nacos } = await read({
    'spring.cloud.nacos': {
      serverAddr: 'shared.test',
      username: 'shared',
      password: 'pass',
      discovery: { serverAddr: 'a.test,https://b.test,[::1]:80', username: 'own', namespace: 'public' },
    },
  });
  expect(urls(nacos.connection.servers)).toEqual([
    'http://a.test:8848/nacos',
    'https://b.test/nacos',
    'http://[::1]/nacos',
  ]);
  expect(nacos.connection).toMatchObject({ login: { username: 'own', password: 'pass' }, namespace: '' });
});

test.each([
  [{ 'gatefold.discovery.pol-interval': '1s' }, 'Did you mean "poll-interval"?'],
  [{ 'gatefold.discovery.timeout': 0 }, 'gatefold.discovery.timeout'],
  [{ 'spring.cloud.discovery.client.simple.instances.a[0].uri': 'localhost:8081' }, 'http://localhost:8081'],
  [{ 'spring.cloud.nacos.discovery.access-key': 'key' }, 'access-key is not supported'],
])('reports %j', async (properties, message) => {
  expect((await read(properties)).problems).toMatchObject([{ message: expect.stringContaining(message) }]);
});

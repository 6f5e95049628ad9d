import { readFileSync, writeFileSync } from 'node:fs';
import { stringify } from 'yaml';
import { examine } from '../../src/cli/examine.js';
import { tempFolder } from '../support/cleanup.js';
import { startGateway } from '../support/gateway.js';
import { until } from '../support/until.js';

const route = `spring.cloud.gateway.routes: [{ id: a, uri: 'http://127.0.0.1:1', predicates: [Path=/a] }]`;

/** The problems of a file that has one route on its first line, and then `text`. */
async function check(text, { files, first = route, ...options } = {}) {
  const cwd = tempFolder({ 'application.yml': `${first}\n${text}`, ...files });
  const { problems } = await examine({ cwd, env: {}, offline: true, ...options });
  return problems.filter(({ code }) => code !== 'remote-config-not-read');
}

const messages = async (...args) => (await check(...args)).map(({ message }) => message);

describe("Spring Cloud Gateway's own list", () => {
  const keys = readFileSync(new URL('spring-cloud-gateway-keys.txt', import.meta.url), 'utf8').match(
    /^spring\S+/gm,
  );

  /** These may pass without a word whatever their value. */
  const harmless = new RegExp(
    `\\.(${[
      'order',
      'streaming-media-types',
      'streaming-buffer-size',
      'route-filter-cache-enabled',
      'use-framework-retry-filter',
      'pool.(name|leasing-strategy|eviction-interval|acquire-timeout)',
      'ssl.(close-notify-.*|key-store-provider|key-store-type|default-configuration-type)',
      'http-client.type',
      '(form|remove-content-length-request-headers|remove-http2-status-response-headers)-filter.enabled',
      'transfer-encoding-normalization-request-headers-filter.enabled',
      // Both are obeyed, as the words true and false.
      'filter.local-response-cache.enabled',
      'global-filter.local-response-cache.enabled',
    ].join('|')})$`,
  );

  const usesEverything = stringify({
    'gatefold.key-resolvers.default': 'ip',
    'spring.cloud.gateway.httpclient.proxy': { host: '127.0.0.1', port: 1 },
    'spring.cloud.gateway.discovery.locator.enabled': true,
    'spring.cloud.gateway.routes': [
      {
        uri: 'http://127.0.0.1:1',
        predicates: ['Host=a.test'],
        filters: [
          ...['SecureHeaders', 'SetStatus=200', 'LocalResponseCache'],
          { name: 'RequestRateLimiter', args: { 'redis-rate-limiter.replenishRate': 1 } },
        ],
      },
    ],
  });

  // A placeholder that has no value is an error exactly where the key is read.
  test('has no key that is neither obeyed, harmless nor warned of', async () => {
    expect(keys.length).toBeGreaterThan(200);
    const silent = [];
    for (const key of keys.filter((each) => !harmless.test(each))) {
      const problems = await check('', {
        first: usesEverything,
        files: {
          'application.properties': `# The key under test\n${key}${key.endsWith('routes-map') ? '.a.uri' : ''}=\${unset}`,
        },
      });
      const isTold = ({ file, line, message }) =>
        file === 'application.properties' && line === 2 && message.includes(key.split('.').at(-1));
      if (!problems.some(isTold)) silent.push(key);
    }
    expect(silent).toEqual([]);
  });
});

test.each([
  'spring.cloud.gateway.server.webflux.httpclient.pool.max-connections: 10',
  'spring.cloud.gateway.filter.retry.enabled: off',
  'spring.cloud.gateway.mvc.madeUp: 1',
  'server.http2.enabled: true',
  'management.endpoints.web.cors.allowed-origins: [a, b]',
  'management.metrics.tags.application: edge',
  'spring.cloud.loadbalancer.sticky-session.add-service-instance-cookie: true',
  'eureka.client.proxy-host: proxy',
  'eureka.clinet.service-url.defaultZone: http://registry.test',
  'spring.cloud.nacos.namespace: dev',
  'spring.cloud.nacos.discovery.ephemeral: false',
  'spring.cloud.consul.config.prefixes: config',
  'spring.cloud.config.override-none: true',
  'spring.data.redis.password: hunter2',
  'knife4j.setting.language: zh_cn',
  'springdoc.swagger-ui.path: /docs',
  'spring.cloud.sentinel.transport.dashboard: localhost:8080',
])('warns once of %s, with its full name and place, and without its value', async (line) => {
  const [key] = line.split(': ');
  const message = expect.stringMatching(new RegExp(`^${key} has no effect\\. (?!.*hunter2)`));
  expect(await check(line)).toEqual([
    { severity: 'warning', code: 'ignored-key', message, file: 'application.yml', line: 2 },
  ]);
});

test.each([
  [
    'a default that is spelled out',
    'spring.cloud.gateway.filter.retry.enabled: yes\nserver.shutdown: graceful',
  ],
  ['the tuning of a Java client', 'spring.data.redis: { host: cache, lettuce.pool.max-active: 8 }'],
  ['another library', 'mybatis-plus.mapper-locations: a\nlogging.level.root: info'],
  ['a key with no value', 'server.netty.idle-timeout:'],
  ["a team's own key that a placeholder uses", 'server.name: edge\nspring.application.name: ${server.name}'],
  ['TLS that is off', 'server.ssl: { enabled: false, key-store: a.p12 }'],
  ['a registry that is off', 'eureka: { client: { enabled: false, region: eu }, instance.hostname: a }'],
  ['a locator that is off', 'spring.cloud.gateway.discovery.locator.filters: [StripPrefix=1]'],
  ['a filter that no route has', 'spring.cloud.gateway.filter.secure-headers.frame-options: DENY'],
  [
    'remote config that is not contacted',
    'spring.cloud.nacos.config: { server-addr: a, group: b, shared-configs: [c] }',
  ],
])('says nothing of %s', async (_, text) => {
  expect(await check(text)).toEqual([]);
});

test('says nothing of what a later source replaces', async () => {
  const env = { SPRING_CLOUD_GATEWAY_DEFAULT_FILTERS_0: 'StripPrefix=1', SERVER_PORT: '1' };
  const text = 'server.port: 2\nspring.cloud.gateway.default-filters: [StripPrefix=2, SaveSession]';
  expect(await check(text, { env })).toEqual([]);
});

test("warns of Spring's variables, and not of those that are meant for others", async () => {
  const env = {
    SERVER_NETTY_IDLE_TIMEOUT: '5s',
    SPRING_CLOUD_GATEWAY_MADE_UP: '1',
    SERVER_SOFTWARE: 'nginx',
    EUREKA_URL: 'http://registry.test',
    SPRING_CLOUD_GATEWAY_SERVICE_HOST: '10.0.0.1',
    SPRING_CLOUD_GATEWAY_PORT: 'tcp://10.0.0.1:80',
  };
  expect((await check('', { env })).map(({ file }) => file)).toEqual([
    'environment variable SERVER_NETTY_IDLE_TIMEOUT',
    'environment variable SPRING_CLOUD_GATEWAY_MADE_UP',
  ]);
});

test('names the key that a slip of the pen was meant to be', async () => {
  expect(await messages('server.adress: 127.0.0.1')).toEqual([
    expect.stringContaining('Did you mean server.address?'),
  ]);
});

test.each(['server:\n  address:127.0.0.1', 'management:\n  server.port=9090'])(
  'finds the key that %j has made into text',
  async (text) => {
    expect(await messages(text)).toEqual([expect.stringContaining('a space after the colon')]);
  },
);

test('names all the keys of a missing feature in one warning', async () => {
  const text = 'spring.cloud.sentinel.datasource.flow.nacos:\n  server-addr: a\n  data-id: b';
  expect(await check(text)).toMatchObject([
    {
      line: 3,
      message: expect.stringContaining(
        'nor has spring.cloud.sentinel.datasource.flow.nacos.data-id (line 4)',
      ),
    },
  ]);
});

test('does not repeat what another check has said', async () => {
  const text = 'spring.cloud.gateway.default-filters: [{ name: SaveSession, arg: { a: 1 } }]';
  expect(await messages(text)).toEqual([expect.stringContaining('"arg" has no effect here')]);
});

test('counts a key that a plugin reads as obeyed', async () => {
  const plugins = [({ properties }) => void properties.text('spring.cloud.gateway.request-log')];
  expect(await check('spring.cloud.gateway.request-log: true', { plugins })).toEqual([]);
});

test('warns at start-up and after a reload, and goes on serving', async () => {
  const { logs, file, call } = await startGateway(`${route}\nserver.http2.enabled: true`);
  const warnings = () => logs.filter(({ code }) => code === 'ignored-key').map(({ msg }) => msg);
  expect(warnings()).toEqual([expect.stringContaining('application.yml:2: warning: server.http2.enabled')]);

  writeFileSync(file, `${route}\nserver.http2.enabled: true\nserver.server-header: edge`);
  await until(() => expect(warnings()).toHaveLength(2));
  expect(warnings()[1]).toContain('server.server-header');
  expect((await call('/actuator/health')).json.status).toBe('UP');
});

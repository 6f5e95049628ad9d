import { load } from '../config/load.js';
import { startRouter, startRouteTo } from '../routing/set-up.js';
import { withRoutes } from '../support/gateway.js';
import { serve, serveEcho } from '../support/http.js';
import { javaRegex } from '../../src/config/java-regex.js';

let echo;
beforeAll(async () => {
  echo = await serveEcho();
});

/** The test stands for a load balancer on loopback, and `/inside` is for clients on a private network. */
function gatewayWith(properties) {
  const routes = [
    { id: 'inside', uri: echo.url, predicates: ['Path=/inside', 'RemoteAddr=127.0.0.0/8,10.0.0.0/8'] },
    { id: 'open', uri: echo.url, predicates: ['Path=/open'] },
  ];
  return startRouter(withRoutes(routes), { properties });
}

const from = (addresses) => ({ headers: { 'X-Forwarded-For': addresses, 'X-Forwarded-Proto': 'https' } });
const trusting = (regex) => ({ 'spring.cloud.gateway.trusted-proxies': regex });
const noCustomizer = { 'spring.cloud.gateway.server.webflux.httpserver.customizer-enabled': false };

test.each([
  { 'server.forward-headers-strategy': 'native' },
  { 'server.forward-headers-strategy': 'FRAMEWORK' },
  { 'server.use-forward-headers': true },
  { 'server.forward-headers-strategy': 'native', ...trusting('127.0.0.1|10\\..*'), ...noCustomizer },
])('with %j, the client is who the balancer says', async (properties) => {
  const gateway = await gatewayWith(properties);
  const statusFrom = async (addresses) => (await gateway.call('/inside', from(addresses))).status;

  expect(await statusFrom('10.1.2.3')).toBe(200);
  expect(await statusFrom('203.0.113.9')).toBe(404);
  expect(await statusFrom('203.0.113.9, 10.0.0.2')).toBe(404);
  // The client has written the first address itself.
  expect(await statusFrom('10.1.2.3, 203.0.113.9')).toBe(404);
  expect((await gateway.call('/open', from('203.0.113.9'))).json.headers.forwarded).toContain('proto=https');
});

test('a strategy trusts the private networks, and no others', async () => {
  const { settings } = await load('server.forward-headers-strategy: native');
  const trusted = javaRegex(settings.traffic.trustedProxies, { whole: true });
  const inside = [
    '10.9.8.7',
    '172.16.0.1',
    '172.31.0.1',
    '192.168.1.1',
    '100.64.0.1',
    '::1',
    'fd12::1',
    'fe80::1',
  ];
  const outside = [
    '100.1.1.1',
    '172.32.0.1',
    '192.169.0.1',
    '100.128.0.1',
    '2001:db8::1',
    'fd::1',
    '10.example.test',
  ];

  expect([...inside, ...outside].filter((address) => trusted.test(address))).toEqual(inside);
});

test.each([
  { 'server.forward-headers-strategy': 'none' },
  { 'server.forward-headers-strategy': 'native', ...trusting('192.0.2.1') },
])('with %j, what the peer says is dropped, and the log tells of it once', async (properties) => {
  const gateway = await gatewayWith(properties);

  await gateway.call('/inside', from('203.0.113.9'));
  expect((await gateway.call('/inside', from('203.0.113.9'))).json.headers['x-forwarded-for']).toBe(
    '127.0.0.1',
  );
  expect(gateway.logs.filter(({ msg }) => msg.includes('forwarded headers of 127.0.0.1'))).toHaveLength(1);
});

test('no spelling of a forwarded header passes from a peer that is not trusted', async () => {
  const headers = { 'X.Forwarded.For': 'forged', 'X-Forwarded.Host': 'forged', X_Forwarded_Proto: 'forged' };

  expect((await (await gatewayWith({})).call('/open', { headers })).text).not.toContain('forged');
});

test("without the customizer, a trusted proxy's headers are passed on, but the proxy stays the client", async () => {
  const gateway = await gatewayWith({ ...trusting('127.0.0.1'), ...noCustomizer });

  expect((await gateway.call('/inside', from('203.0.113.9'))).json.headers).toMatchObject({
    'x-forwarded-for': '203.0.113.9,127.0.0.1',
    'x-forwarded-proto': 'https,http',
  });
});

describe.each(['mvc', 'server.webmvc'])('under %s', (prefix) => {
  test('the switches for forwarded headers are obeyed', async () => {
    const gateway = await startRouteTo(echo.url, [], {
      [prefix]: {
        'forwarded-request-headers-filter.enabled': false,
        'x-forwarded-request-headers-filter': { 'host-enabled': false, 'port-enabled': false },
      },
    });
    const { headers } = (await gateway.call('/')).json;

    expect(Object.keys(headers).filter((name) => name.includes('forwarded'))).toEqual([
      'x-forwarded-for',
      'x-forwarded-proto',
    ]);
  });

  test.each([`spring.cloud.gateway.${prefix}.http-client`, 'spring.http.client', 'spring.http.clients'])(
    '%s.read-timeout is obeyed',
    async (client) => {
      const silent = await serve(() => {});
      const gateway = await startRouter({
        [`spring.cloud.gateway.${prefix}.routes`]: [{ id: 'all', uri: silent.url, predicates: ['Path=/**'] }],
        [`${client}.read-timeout`]: '20ms',
      });

      expect((await gateway.call('/a')).status).toBe(504);
    },
  );
});

test("Spring Boot's client timeouts are not those of a WebFlux gateway", async () => {
  const { settings } = await load('spring.http.client: {connect-timeout: 1s, read-timeout: 2s}');

  expect(settings.traffic.httpclient).toMatchObject({ connectTimeout: 30_000, responseTimeout: undefined });
});

test('a long Origin cannot make an origin pattern backtrack for ever', async () => {
  const gateway = await startRouteTo(echo.url, [], {
    'trusted-proxies': '127.0.0.1',
    'globalcors.cors-configurations.[/**].allowed-origin-patterns': 'https://*.*.*.*.*.example.test',
  });
  const statusFrom = async (Origin) => (await gateway.call('/', { headers: { Origin } })).status;

  expect(await statusFrom('https://a.b.c.d.e.example.test')).toBe(200);
  expect(await statusFrom(`https://${'.'.repeat(12_000)}`)).toBe(403);
});

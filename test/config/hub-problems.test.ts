import { examine } from '../../src/cli/examine.js';
import { load } from './load.js';

const properties = { 'gatefold.hub.gateway': 'http://127.0.0.1:1' };

test('what their gateway runs is no problem of a hub', async () => {
  const files = {
    'Auth.java': 'class Auth implements GlobalFilter {}',
    'application.yml': `
      sa-token.timeout: 60
      spring.security.user.name: admin
      spring.data.redis.host: \${REDIS_HOST}
      spring.cloud.sentinel.transport.dashboard: localhost
      spring.cloud.gateway:
        httpclient.pool.max-connections: 10
        routes:
          - uri: lb://orders
            predicates: [Path=/orders/**]
            filters: ['AddRequestHeader=X-Key, \${KEY}']`,
  };
  const { cwd } = await load(files);
  const check = async (options) => (await examine({ cwd, env: {}, offline: true, ...options })).problems;
  expect((await check()).length).toBeGreaterThan(6);
  expect(await check({ properties })).toEqual([]);
});

test.each([
  ['zuul.routes.orders.path: /orders/**', 'warning'],
  ['spring.config.import: vault://secret', 'warning'],
  ["spring.cloud.gateway.routes: [{ uri: '${ORDERS}', predicates: [Path=/a] }]", 'warning'],
  ['spring.cloud.nacos.discovery.password: ${PASSWORD}', 'error'],
  ['knife4j.basic.enable: true', 'error'],
])('%s is one %s', async (text, severity) => {
  expect((await load(text, { properties })).problems).toMatchObject([{ severity }]);
});

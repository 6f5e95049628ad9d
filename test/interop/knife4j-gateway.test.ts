import { fileURLToPath } from 'node:url';
import { operationsOf } from '../catalog/hub.js';
import { relayThrough } from '../hub/external/set-up.js';
import { startCli } from '../support/cli.js';
import { call } from '../support/http.js';
import { startJava } from '../support/java.js';

const theirConfig = fileURLToPath(
  new URL('../../interop/knife4j-gateway/src/main/resources/application.yml', import.meta.url),
);
const keys = ['/admin-api/order/page', '/app-api/order/list', '/rpc-api/order/get'];

let service, gateway;
beforeAll(async () => {
  service = await startJava('services/springdoc', { properties: { 'spring.profiles.active': 'prefixed' } });
  gateway = await startJava('knife4j-gateway', { properties: { 'order.url': service.url } });
});

describe("beside Spring Cloud Gateway with knife4j-gateway, in yudao-cloud's layout", () => {
  test('the gateway states an empty contextPath, and refuses with 200', async () => {
    expect((await call(gateway.url, '/v3/api-docs/swagger-config')).json.urls).toMatchObject([
      { url: '/admin-api/order/v3/api-docs', contextPath: '' },
    ]);
    expect(await call(gateway.url, keys[0])).toMatchObject({ status: 200, text: '{"code":401}' });
  });

  test.each([
    ['its list', () => [`--gatefold.hub.actuator=${gateway.url}/no-actuator`], false],
    ['its list and its actuator', () => [], true],
    ['its configuration', () => ['-c', theirConfig, `--order.url=${service.url}`], true],
  ])(
    'from %s, a hub has the keys as they are, and Send reaches both prefixes',
    async (_, args, knowsRoutes) => {
      const { url } = await startCli([
        'hub',
        gateway.url,
        '--port',
        '0',
        '--gatefold.docs.timeout=1m',
        ...args(),
      ]);
      const entries = (await call(url, '/_gatefold/services?refresh=true')).json;
      expect(entries).toMatchObject([
        { name: 'order-server', status: 'up', unreachable: Number(knowsRoutes) },
      ]);

      const operations = operationsOf((await call(url, `/_gatefold/document?service=${entries[0].id}`)).json);
      expect(operations.map((each) => each.url).sort()).toEqual(keys);
      const relay = relayThrough((path, request) => call(url, path, request));
      const headers = { 'x-relay-header-authorization': 'Bearer reader', 'x-relay-service': entries[0].id };
      for (const path of keys.slice(0, 2))
        expect((await relay('GET', path, { headers })).json).toEqual({ path });
    },
  );
});

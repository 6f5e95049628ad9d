import { examine } from '../../src/cli/examine.js';
import { tempFolder } from '../support/cleanup.js';
import { runCli } from '../support/cli.js';
import { startGateway } from '../support/gateway.js';
import { serveEcho } from '../support/http.js';
import { load } from './load.js';

describe('the switches of documentation', () => {
  const [knife4j, apiDocs, swaggerUi, springfox, own] = [
    'knife4j.gateway.enabled',
    'springdoc.api-docs.enabled',
    'springdoc.swagger-ui.enabled',
    'springfox.documentation.enabled',
    'gatefold.docs.enabled',
  ];

  test.each([
    [{}, true, undefined],
    [{ [knife4j]: true }, true, undefined],
    [{ [knife4j]: false }, false, knife4j],
    [{ [apiDocs]: 'off' }, false, apiDocs],
    [{ [apiDocs]: true, [swaggerUi]: false }, false, swaggerUi],
    [{ [springfox]: false }, false, springfox],
    [
      { 'springfox.documentation.swagger-ui.enabled': false },
      false,
      'springfox.documentation.swagger-ui.enabled',
    ],
    [{ [apiDocs]: false, [knife4j]: true }, true, knife4j],
    [{ [knife4j]: false, [own]: true }, true, own],
    [{ [knife4j]: true, [own]: false }, false, own],
    [{ 'knife4j.production': true, [own]: true }, false, 'knife4j.production'],
    [
      { 'knife4j.production': true, [apiDocs]: false, 'gatefold.hub.gateway': 'http://127.0.0.1:1' },
      true,
      undefined,
    ],
  ])('%j gives %s, decided by %s', async (properties, enabled, key) => {
    const { docs } = (await load('', { properties })).settings;
    expect([docs.enabled, docs.decidedBy?.split(':')[0]]).toEqual([enabled, key]);
  });

  test('one that is off takes the portal away, and check names it', async () => {
    const { call, file } = await startGateway({ [apiDocs]: false });
    expect((await call('/doc.html')).status).toBe(404);
    expect((await call('/swagger-resources')).status).toBe(404);
    expect((await runCli(['check', '-c', file])).stdout).toContain(
      `Documentation is off because of ${apiDocs}: false.`,
    );
  });
});

describe('spring.cloud.gateway.enabled: false', () => {
  test('serves no route, configured or located, and says so', async () => {
    const { url } = await serveEcho();
    const { call, logs } = await startGateway({
      'spring.cloud.discovery.client.simple.instances.located': [{ uri: url }],
      'spring.cloud.gateway': {
        enabled: false,
        'discovery.locator.enabled': true,
        routes: [{ uri: url, predicates: ['Path=/written'] }],
      },
    });
    const paths = ['/written', '/located/a', '/actuator/health'];
    expect(await Promise.all(paths.map(async (path) => (await call(path)).status))).toEqual([404, 404, 200]);
    expect(logs).toContainEqual(expect.objectContaining({ code: 'gateway-disabled' }));
  });

  test.each([
    ['mvc.routes', 'enabled', true],
    ['mvc.routes', 'mvc.enabled', false],
    ['routes', 'server.webmvc.enabled', true],
    ['routes', 'server.webflux.enabled', false],
  ])('%s beside %s: false are enabled: %s', async (list, key, enabled) => {
    const text = `spring.cloud.gateway: { ${key}: false, ${list}: [{ uri: 'http://a', predicates: [Path=/a] }] }`;
    const { routes, problems } = await examine({
      cwd: tempFolder({ 'application.yml': text }),
      env: {},
      offline: true,
    });
    expect(routes).toMatchObject([{ enabled }]);
    expect(problems.map(({ code }) => code)).toEqual(enabled ? [] : ['gateway-disabled']);
  });
});

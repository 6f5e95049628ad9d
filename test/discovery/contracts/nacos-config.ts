import { stringify } from 'yaml';
import { tempFolder } from '../../support/cleanup.js';
import { startCli } from '../../support/cli.js';
import { startGateway, withRoutes } from '../../support/gateway.js';
import { call, freePort, serveEcho } from '../../support/http.js';
import { until } from '../../support/until.js';
import { load } from '../open.js';

const longForm = (id, uri) => ({
  id,
  uri,
  predicates: [{ name: 'Path', args: { _genkey_0: `/${id}/**` } }],
  filters: [{ name: 'StripPrefix', args: { parts: 1 } }],
});

export function nacosConfigContract(driver) {
  const loadWith = (properties, options) => load({ ...driver().configProperties(), ...properties }, options);

  test('layers shared configs, extension configs and its own data ids as Spring does', async () => {
    const layers = [
      'old.properties',
      'shared.yaml',
      'extension.json',
      'layered',
      'layered.yaml',
      'layered-blue.yaml',
    ];
    for (const [index, dataId] of layers.entries()) {
      const entries = layers.slice(index).map((_, offset) => [`key${index + offset}`, `${dataId} 配置`]);
      const asProperties = entries.map((entry) => entry.join('=')).join('\n');
      const write = dataId.endsWith('.json') ? JSON.stringify : stringify;
      const content = dataId.endsWith('.properties') ? asProperties : write(Object.fromEntries(entries));
      await driver().publish(dataId, content, dataId === 'extension.json' ? { group: 'extensions' } : {});
    }
    const bootstrap = {
      'spring.application.name': 'layered',
      'spring.cloud.nacos.config': {
        fileExtension: 'yaml',
        sharedDataids: 'old.properties',
        sharedConfigs: ['shared.yaml'],
        extensionConfigs: [{ dataId: 'extension.json', group: 'extensions' }],
      },
    };

    await until(async () => {
      const { properties } = await loadWith(bootstrap, { profiles: ['blue'] });
      expect(layers.map((_, index) => properties.text(`key${index}`))).toEqual(
        layers.map((id) => `${id} 配置`),
      );
    });
  });

  test('reads the default namespace when none is named', async () => {
    await driver().publish('plain.yaml', 'found: here', { namespaceId: '' });
    const properties = {
      'spring.cloud.nacos.config.namespace': '',
      'spring.config.import': 'nacos:plain.yaml',
    };

    await until(async () => expect((await loadWith(properties)).properties.text('found')).toBe('here'));
  });

  test('takes a required import that is missing as empty, warns of it, and reads it once it is there', async () => {
    const service = await serveEcho();
    const gateway = await startGateway({
      ...driver().configProperties(),
      'spring.config.import': 'nacos:late.json?group=G',
    });
    expect(gateway.logs).toContainEqual(
      expect.objectContaining({
        code: 'remote-config-missing',
        msg: expect.stringContaining('"late.json" in group G'),
      }),
    );

    await driver().publish('late.json', JSON.stringify([longForm('late', service.url)]), { group: 'G' });
    await until(async () => (await gateway.call('/late/x')).status === 200);
  });

  test('is named by spring.nacos.config too', async () => {
    await driver().publish('short.yaml', 'found: here', { group: 'short' });
    const keys = Object.entries({
      ...driver().configProperties(),
      'spring.cloud.nacos.config.group': 'short',
    });
    const properties = Object.fromEntries(keys.map(([key, value]) => [key.replace('.cloud', ''), value]));

    await until(async () => {
      const loaded = await load({ ...properties, 'spring.config.import': 'nacos:short.yaml' });
      expect(loaded.properties.text('found')).toBe('here');
    });
  });

  test('takes its port and routes from the Nacos that bootstrap.yml names, and follows changes', async () => {
    const [service, port] = [await serveEcho(), await freePort()];
    const publish = (id) => {
      const routes = [{ id, uri: service.url, predicates: [`Path=/${id}/**`] }];
      return driver().publish('front.yaml', stringify({ server: { port }, ...withRoutes(routes) }), {
        group: 'edge',
      });
    };
    const bootstrap = {
      ...driver().configProperties(),
      'spring.cloud.nacos.config': { 'file-extension': 'yaml', group: 'edge', name: 'front' },
    };
    await publish('before');
    await until(async () => (await load(bootstrap)).settings.server.port === port);

    const { url } = await startCli(['serve'], { cwd: tempFolder({ 'bootstrap.yml': stringify(bootstrap) }) });
    expect(url).toBe(`http://127.0.0.1:${port}`);
    expect((await call(url, '/before/x')).status).toBe(200);

    await publish('after');
    await until(async () => (await call(url, '/after/x')).status === 200);
    expect((await call(url, '/before/x')).status).toBe(404);
  });

  test('replaces a JSON array of routes at once, and keeps it when the next is broken', async () => {
    const service = await serveEcho();
    const scope = { group: 'gateway-server' };
    const publish = (...ids) =>
      driver().publish('routes', JSON.stringify(ids.map((id) => longForm(id, service.url))), scope);
    const gateway = await startGateway({
      ...driver().configProperties(),
      'spring.config.import': 'optional:nacos:routes?group=gateway-server',
      ...withRoutes([longForm('local', service.url)]),
    });
    const statuses = () =>
      Promise.all(['local', 'a', 'b', 'c'].map(async (id) => (await gateway.call(`/${id}/x`)).status));
    const refusals = () => gateway.logs.filter(({ msg }) => msg.includes('not valid JSON')).length;

    await publish('a', 'b');
    await until(async () => expect(await statuses()).toEqual([200, 200, 200, 404]));
    expect((await gateway.call('/a/x')).json.url).toBe('/x');

    for (const broken of ['[{"id": "c",', 'routes to follow']) {
      const before = refusals();
      await driver().publish('routes', broken, scope);
      await until(() => refusals() > before);
      expect(await statuses()).toEqual([200, 200, 200, 404]);
    }

    await publish('b', 'c');
    await until(async () => expect(await statuses()).toEqual([200, 404, 200, 200]));
    await driver().withdraw('routes', scope);
    await until(async () => expect(await statuses()).toEqual([200, 404, 404, 404]));
  });
}

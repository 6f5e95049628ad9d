import { join } from 'node:path';
import { examine } from '../../src/cli/examine.js';
import { definition, definitionsPath, documentOf, serveTeamGateway } from '../hub/external/set-up.js';
import { tempFolder } from '../support/cleanup.js';
import { runCli, startCli } from '../support/cli.js';
import { call } from '../support/http.js';
import { corpusPath, corpusSources, describeCorpus } from '../support/needs.js';

const namesAt = async (url) =>
  (await call(url, '/_gatefold/services?refresh=true')).json
    .map(({ name, status }) => `${name} ${status}`)
    .sort();

describe('gatefold hub', () => {
  let gateway;
  beforeAll(async () => {
    gateway = await serveTeamGateway({
      [definitionsPath]: [definition('orders')],
      '/orders/v3/api-docs': documentOf('orders'),
      '/pay/v1/v3/api-docs': documentOf('pay'),
      '/u/v3/api-docs': documentOf('users'),
    });
  });

  test('says where it found the services, and adds those that are named', async () => {
    const { url, output } = await startCli(['hub', gateway.url, '/pay/v1', 'Users=/u', '--port', '0']);

    expect(await namesAt(url)).toEqual(['Users up', 'orders up', 'pay up']);
    expect(output.stdout).toContain(`1 route, from ${gateway.url}${definitionsPath}`);
    expect(output.stdout).toMatch(/2 services, named one by one\n +pay +\/pay\/v1\/\*\*/);
  });

  test("check --live and explain use the gateway's routes", async () => {
    const hubMode = `--gatefold.hub.gateway=${gateway.url}`;
    const [check, explained] = await Promise.all([
      runCli(['check', '--live', hubMode]),
      runCli(['explain', 'GET', '/orders/items', hubMode]),
    ]);

    expect(check).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('orders: /orders/v3/api-docs'),
    });
    expect(explained.stdout).toContain('yes  orders');
    expect(explained.stdout).toContain(`The hub sends it to ${gateway.url}/orders/items`);
  });

  test('check --live fails when the gateway shows no services', async () => {
    const empty = await serveTeamGateway({});
    const { status, stdout } = await runCli(['check', '--live', `--gatefold.hub.gateway=${empty.url}`]);

    expect(status).toBe(1);
    expect(stdout).toContain(`No services were found behind ${empty.url}. Tried:\n`);
  });

  test('serve and check point to it when they meet Java', async () => {
    const route = { uri: 'lb://orders', predicates: ['Path=/**'], filters: ['ValidateCode'] };
    const cwd = tempFolder({ 'application.yml': JSON.stringify({ 'spring.cloud.gateway.routes': [route] }) });
    const [served, checked] = await Promise.all([runCli(['serve'], { cwd }), runCli(['check'], { cwd })]);

    expect(served.stderr).toContain('gatefold hub URL');
    expect(checked.stdout).toContain('gatefold hub URL');
  });
});

describe('gatefold serve with URLs', () => {
  test('names each service, finds its document, and keeps redirects and cookies inside its prefix', async () => {
    const orders = await serveTeamGateway({ '/base/openapi.json': documentOf('orders') });
    orders.pages['/base/items/'] = (response) =>
      response
        .writeHead(307, { location: `${orders.url}/base/items`, 'set-cookie': 's=1; Path=/base/items' })
        .end();
    const bare = await serveTeamGateway({ '/unusual/spec': documentOf('bare') });
    const args = ['serve', `orders=${orders.url}/base/docs`, `${bare.url}/unusual/spec`, '--port', '0'];
    const { url } = await startCli(args);

    expect(await namesAt(url)).toEqual(['orders up', `service-${bare.port} up`]);
    expect((await call(url, `/service-${bare.port}/items?marked`)).json.url).toBe('/items?marked');
    expect((await call(url, '/orders/items/')).headers).toMatchObject({
      location: '/orders/items',
      'set-cookie': ['s=1; Path=/orders/items'],
    });
  });

  test.each([
    [['a=http://localhost:1', 'a=http://localhost:2'], 'Two services are named "a"'],
    [['application.yml'], '-c application.yml'],
    [['pets.yaml'], 'there is no file'],
  ])('refuses %j', async (args, message) => {
    expect((await runCli(['serve', ...args])).stderr).toContain(message);
  });
});

describeCorpus('the public configurations in hub mode', () => {
  test('pass check, but for values that only their deployments have', async () => {
    const files = corpusSources('configs')
      .map(({ file }) => file)
      .filter((file) => !file.includes('zuul'));
    const errors = [];
    for (const file of files) {
      const { problems } = await examine({
        files: [join(corpusPath('configs'), file)],
        properties: { 'gatefold.hub.gateway': 'http://localhost:1' },
        env: {},
        offline: true,
      });
      // A registry's address may be left for Maven to fill in.
      const found = problems.filter(
        ({ severity, code }) => severity === 'error' && code !== 'invalid-server-address',
      );
      errors.push(...found.map(({ code, message }) => `${file}: ${code}: ${message}`));
    }

    expect(files.length).toBeGreaterThan(30);
    expect(errors).toEqual([]);
  });
});

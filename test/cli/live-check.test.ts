import { route } from '../catalog/hub.js';
import { answer, serveService, swagger } from '../catalog/services.js';
import { tempFolder } from '../support/cleanup.js';
import { runCli } from '../support/cli.js';
import { withRoutes } from '../support/gateway.js';

async function check(page, ...flags) {
  const service = await serveService({ '/v2/api-docs': page });
  const config = {
    ...withRoutes([
      route('shop', service, { predicates: ['Path=/shop/**', 'Method=GET'] }),
      route('style', service, { predicates: ['Path=/main.css'], filters: [] }),
    ]),
    'gatefold.docs.services.shoop.title': 'Shop',
  };
  const cwd = tempFolder({ 'application.yml': JSON.stringify(config) });
  return runCli(['check', '-c', 'application.yml', '--live', ...flags], { cwd });
}

test('says why each route is listed or not, and which operations no route reaches', async () => {
  const { status, stdout } = await check(swagger(['GET /items', 'DELETE /items']));
  expect(status).toBe(0);
  expect(stdout).toContain('shop: listed, as it has the prefix /shop');
  expect(stdout).toContain('style: not listed, as it has no Path of the form /prefix/**');
  expect(stdout).toContain('DELETE /items cannot be reached. Route "shop" takes /shop/items only with GET');
  expect(stdout).toContain('gatefold.docs.services.shoop names no listed route or service');
});

test('a service without a document is an error', async () => {
  const { status, stdout } = await check(answer(500), '--json');
  expect(status).toBe(1);
  expect(JSON.parse(stdout).problems).toContainEqual(
    expect.objectContaining({ code: 'no-document', message: expect.stringContaining('answered 500') }),
  );
});

test('says that an address is only inferred, and which setting settles a doubt', async () => {
  const { status, stdout } = await check(swagger(['GET /items'], { basePath: '/edge/shop' }));
  expect(status).toBe(0);
  expect(stdout).toContain('1 of 1 operations reachable (0 confirmed by the service, 1 inferred)');
  expect(stdout).toMatch(/did not confirm which.*Set gatefold\.docs\.services\.shop\.base-path to settle it/);
});

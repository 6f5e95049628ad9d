import { operationsOf } from '../../catalog/hub.js';
import { describeWith } from '../../support/needs.js';
import { startNginx } from '../../support/nginx.js';
import { documentOf, serveTeamGateway, startHubBeside } from './set-up.js';

describeWith('nginx', 'a hub beside nginx, with prefixes named by hand', () => {
  let hub, internal;
  beforeAll(async () => {
    const stripped = await serveTeamGateway({ '/openapi.json': documentOf('orders') });
    const unstripped = await serveTeamGateway({
      '/users/v3/api-docs': documentOf('users', ['/users/items']),
      '/users/items': (response, seen) =>
        response.writeHead(200, { allow: 'GET, POST' }).end(JSON.stringify(seen)),
    });
    internal = await serveTeamGateway({});
    const nginx = await startNginx(`
      location /shop/orders/ { proxy_pass ${stripped.url}/; }
      location /users/ { proxy_pass ${unstripped.url}; }
      location /internal/ { proxy_pass ${internal.url}/; }
      location / { return 404; }`);
    hub = await startHubBeside(nginx, {
      'gatefold.hub.prefixes': { orders: '/shop/orders', users: '/users' },
    });
  });

  test.each([
    ['orders', '/shop/orders/items', '/items'],
    ['users', '/users/items', '/users/items'],
  ])('lists %s at %s, which arrives as %s', async (id, address, arrival) => {
    const { json } = await hub.call(`/_gatefold/document?refresh=true&service=${id}`);

    expect(operationsOf(json).map(({ url }) => url)).toEqual([address, address]);
    expect((await hub.relay('GET', `${address}?marked`)).json.url).toBe(`${arrival}?marked`);
  });

  test('reaches no other location, by any spelling that nginx accepts', async () => {
    for (const path of [
      '/internal/x',
      '/users/../internal/x',
      '/users/%2e%2e%2finternal/x',
      '/users/..%2Finternal/x',
    ]) {
      expect([400, 403]).toContain((await hub.relay('GET', `${path}?marked`)).status);
    }
    expect(internal.calls).toEqual([]);
  });
});

import { startGateway } from '../../support/gateway.js';

const config = `
management.endpoint.gateway.access: read-only
gatefold: { docs.enabled: false, management.token: letmein }
partner.api-key: from-a-placeholder
spring.cloud.gateway:
  default-filters: ['AddResponseHeader=X-Edge, 1']
  routes:
    - id: 订单
      uri: http://127.0.0.1:1
      order: 2
      predicates: [Path=/orders/**, Method=GET]
      filters: [StripPrefix=1]
      metadata: { team: shop }
    - id: partner
      uri: http://127.0.0.1:1
      predicates: [Path=/partner/**, 'Header=X-Api-Key, in-a-predicate']
      filters:
        - AddRequestHeader=Authorization, Basic in-a-shortcut
        - AddRequestHeader=X-Partner, \${partner.api-key}
        - AddRequestHeadersIfNotPresent=X-Token:in-a-pair
        - RedirectTo=302, https://me:in-a-url@partner.test/?access_token=in-a-query
        - name: AddRequestParameter
          args: { name: password, value: in-the-long-form }
      metadata: { login: { secret: in-metadata } }
`;

let gateway;
const view = async (path) => (await gateway.call(`/actuator/gateway${path}`)).json;
beforeAll(async () => {
  gateway = await startGateway(config);
});

test("lists the routes in matching order, in Spring's shape", async () => {
  const orders = {
    route_id: '订单',
    uri: 'http://127.0.0.1:1',
    order: 2,
    predicate: 'Path=/orders/** && Method=GET',
    filters: ['[[AddResponseHeader=X-Edge, 1], order = 1]', '[[StripPrefix=1], order = 1]'],
    metadata: { team: 'shop' },
  };
  expect(await view('/routes')).toEqual([expect.objectContaining({ route_id: 'partner' }), orders]);
  expect(await view(`/routes/${encodeURIComponent('订单')}`)).toEqual(orders);
  expect(await view('/routes/other')).toMatchObject({ status: 404 });
});

test('gives the definitions in the long form', async () => {
  expect((await view('/routedefinitions'))[1]).toMatchObject({
    id: '订单',
    filters: [{ name: 'StripPrefix', args: { _genkey_0: '1' } }],
    enabled: true,
  });
});

test('names the filters and predicates that there are', async () => {
  expect(await view('/routefilters')).toHaveProperty('RequestRateLimiter');
  expect(await view('/routepredicates')).toHaveProperty('Path');
  expect(await view(`/routes/${encodeURIComponent('订单')}/combinedfilters`)).toMatchObject({
    'StripPrefix=1': 1,
  });
});

test('every view that the index links to answers, and shows no secret', async () => {
  const links = (await view('')).filter(({ methods }) => methods.includes('GET'));
  expect(links).toHaveLength(7);
  for (const { href } of links) {
    const { status, text } = await gateway.call(href.replace('{id}', 'partner'));
    expect([href, status, text.match(/\b(in|from)-[\w-]+/g)]).toEqual([href, 200, null]);
  }
  expect((await view('/routes/partner')).filters).toContain(
    '[[AddRequestHeader=X-Partner, ******], order = 2]',
  );
});

test('read-only access refuses an edit, token or not', async () => {
  const request = { method: 'DELETE', headers: { Authorization: 'Bearer letmein' } };
  expect(await gateway.call('/actuator/gateway/routes/partner', request)).toMatchObject({
    status: 405,
    headers: { allow: 'GET' },
  });
});

import { withRoutes } from '../../support/gateway.js';
import { serve } from '../../support/http.js';
import { instancesOf, startRouter } from '../set-up.js';

/** Starts routes to a service that answers with the header that the request asks for. */
async function setUp() {
  const service = await serve((req, res) =>
    res.writeHead(302, { [req.headers['x-name']]: req.headers['x-value'] }).end(),
  );
  const route = (id, filters, uri = service.url) => ({ id, uri, predicates: [`Path=/${id}/**`], filters });
  const routes = [
    route('orders', ['KeepPrefix', 'Retry=1', 'StripPrefix=1']),
    route('shop', ['StripPrefix=1', 'PrefixPath=/api', 'KeepPrefix']),
    route('balanced', ['StripPrefix=1', 'KeepPrefix'], 'lb://orders'),
    route('spring', ['StripPrefix=1']),
    { id: 'rest', uri: service.url, predicates: ['Path=/**'], filters: ['KeepPrefix'] },
  ];
  const gateway = await startRouter(withRoutes(routes, { 'trusted-proxies': '127\\.0\\.0\\.1' }), {
    properties: instancesOf('orders', service.url),
  });
  return async (name, [path, value, , more]) => {
    const sent = value.replace('SERVICE', service.url).replace('PORT', service.port);
    const headers = { host: 'api.example.org', 'x-name': name, 'x-value': sent, ...more };
    return [path, value, String((await gateway.call(path, { headers })).headers[name]), more];
  };
}

async function expectAll(name, cases) {
  const ask = await setUp();
  for (const each of cases) expect(await ask(name, each)).toEqual([each[0], each[1], each[2], each[3]]);
}

test('a redirect leads to the public path, and never to the internal address', () =>
  expectAll('location', [
    ['/orders/items', 'SERVICE/items/?page=2#top', '/orders/items/?page=2#top'],
    ['/orders/items', 'http://localhost:PORT/items/', '/orders/items/'],
    ['/orders/items', '//127.0.0.1:PORT/items/', '/orders/items/'],
    ['/orders/items', 'SERVICE', '/orders/'],
    ['/orders', '/login?next=/a', '/orders/login?next=/a'],
    ['/orders/items', 'http://api.example.org/items/', '/orders/items/'],
    ['/orders/orders', '/orders/7', '/orders/orders/7'],
    ['/orders/orders', 'SERVICE/orders/7', '/orders/orders/7'],
    ['/orders/orders', 'SERVICE/orders/', '/orders/orders/'],
    ['/orders/items', 'SERVICE/orders/login', '/orders/login'],
    ['/orders/items/', 'SERVICE/orders/items', '/orders/items'],
    ['/orders/items/', 'SERVICE/edge/orders/items?a=1', '/orders/items?a=1'],
    ['/orders/items/', 'SERVICE/v2/items', '/orders/v2/items'],
    ['/shop/items', 'SERVICE/api/login', '/shop/login'],
    ['/shop/items', 'SERVICE/elsewhere', '/elsewhere'],
    ['/balanced/items', 'SERVICE/items/', '/balanced/items/'],
    ['/orders/items', '/login', '/edge/orders/login', { 'x-forwarded-prefix': '/edge' }],
    ['/orders/items', 'https://127.0.0.1:PORT/a', '/orders/a', { 'x-forwarded-proto': 'https' }],
    ['/items', 'SERVICE//other.example/a', '/other.example/a'],
  ]));

test('a redirect that is right already, or on a route without the filter, stays', () =>
  expectAll(
    'location',
    [
      ['/orders/items', 'https://login.example.org/authorize?to=/a'],
      ['/orders/items', 'http://api.example.org/accounts/login'],
      ['/orders/items', 'http://api.example.org/orders/items/'],
      ['/orders/items', '/orders/login'],
      ['/orders/', '/orders/login'],
      ['/orders/orders', '/orders/orders/7'],
      ['/orders/items', '../login'],
      ['/orders/items', 'myapp://done'],
      ['/spring/items', '/login'],
    ].map(([path, value]) => [path, value, value]),
  ));

test('a cookie comes back to the paths of the service that set it', () =>
  expectAll('set-cookie', [
    ['/orders/login', 'id=1; Path=/session; HttpOnly', 'id=1; Path=/orders/session; HttpOnly'],
    ['/orders/login', 'id=1;path=/', 'id=1;path=/orders'],
    ['/orders/login', 'id=1; Path=/orders', 'id=1; Path=/orders'],
    ['/orders/login', 'path=/a; Secure', 'path=/a; Secure'],
    ['/shop/login', 'id=1; Path=/', 'id=1; Path=/shop'],
    ['/shop/login', 'id=1; Path=/api/cart', 'id=1; Path=/shop/cart'],
    ['/login', 'id=1; Path=/', 'id=1; Path=/'],
    ['/orders/login', 'id=1; Domain=orders.internal; Secure', 'id=1; Secure'],
    ['/orders/login', 'id=1; Domain=.Example.org', 'id=1; Domain=.Example.org'],
    ['/orders/login', 'id=1; Domain=ample.org', 'id=1'],
    ['/orders/login', '__Host-id=1; Path=/; Secure', '__Host-id=1; Path=/; Secure'],
    ['/orders;Domain=example.org/login', 'id=1; Path=/', 'id=1; Path=/orders'],
  ]));

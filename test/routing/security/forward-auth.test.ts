import { withRoutes } from '../../support/gateway.js';
import { freePort, serve, serveEcho } from '../../support/http.js';
import { instancesOf, refusalOf, startRouter } from '../set-up.js';

let gateway, service, asked;

/** The auth service does what the request's token says. */
const verdicts = {
  good: (response) =>
    response.writeHead(200, { 'X-User': 'ada', 'X-Roles': ['a', 'b'], 'X-Other': '1' }).end('ok'),
  plain: (response) => response.writeHead(204, { 'X-User': 'bob' }).end(),
  bad: (response) => response.writeHead(401, { 'WWW-Authenticate': 'Bearer' }).end('{"code":11011}'),
  login: (response) => response.writeHead(302, { Location: '/login' }).end(),
  'refused-in-the-body': (response) => response.end('{"code":401}'),
  failing: (response) => response.writeHead(500).end('a stack trace'),
  silent: () => {},
  unfinished: (response) => response.writeHead(200, { 'X-User': 'ada' }).write('o'),
  cut: (response) => response.destroy(),
};

beforeAll(async () => {
  service = await serveEcho();
  const auth = await serve((request, response) => {
    asked = request;
    verdicts[request.headers.satoken](response);
  });
  const args = {
    uri: `${auth.url}/check?app=1`,
    timeout: '30s',
    'user-header': 'X-User',
    'response-headers': 'X-Roles',
  };
  const route = (id, filter) => ({
    id,
    uri: service.url,
    predicates: [`Path=/${id}/**`],
    filters: ['StripPrefix=1', filter],
  });
  const routes = [
    route('orders', { name: 'ForwardAuth', args }),
    route('hasty', { name: 'ForwardAuth', args: { ...args, timeout: '100ms' } }),
    route('balanced', 'ForwardAuth=lb://auth/check'),
    route('gone', `ForwardAuth=http://127.0.0.1:${await freePort()}`),
  ];
  gateway = await startRouter(withRoutes(routes), { properties: instancesOf('auth', auth.url) });
});

const send = (satoken, path = '/orders/7', { headers, ...request } = {}) =>
  gateway.call(path, { ...request, headers: { satoken, ...headers } });

test('the auth service is asked about the request as the client sent it, without its body', async () => {
  const headers = { 'X-Original-URL': '/public', X_Forwarded_Uri: '/public', X_User: 'root' };
  const { json } = await send('good', '/orders/7?a=%20', { method: 'POST', body: 'an order', headers });

  expect([asked.method, asked.url]).toEqual(['GET', '/check?app=1']);
  expect(asked.headers).toMatchObject({
    satoken: 'good',
    'x-forwarded-method': 'POST',
    'x-forwarded-uri': '/orders/7?a=%20',
  });
  expect(Object.keys(asked.headers).join()).not.toMatch(/original|_|content-length/);
  expect(json).toMatchObject({ method: 'POST', url: '/7?a=%20', body: 'an order' });
});

test("the service gets the named headers of the answer, and never the client's own", async () => {
  const headers = { 'X-User': 'root', 'X.Roles': 'admin', 'X-Roles': 'admin' };
  const own = async (token) =>
    Object.entries((await send(token, '/orders/7', { headers })).json.headers).filter(([name]) =>
      /user|roles|other/.test(name),
    );

  expect(await own('good')).toEqual([
    ['x-user', 'ada'],
    ['x-roles', 'a, b'],
  ]);
  expect(await own('plain')).toEqual([['x-user', 'bob']]);
});

test('an lb:// auth service is found among the instances', async () => {
  expect([(await send('good', '/balanced/7')).status, (await send('bad', '/balanced/7')).status]).toEqual([
    200, 401,
  ]);
});

test.each([
  ['bad', '/orders/7', { status: 401, text: '{"code":11011}', headers: { 'www-authenticate': 'Bearer' } }],
  ['login', '/orders/7', { status: 302, headers: { location: '/login' } }],
  ['refused-in-the-body', '/orders/7', { status: 401 }],
  ['failing', '/orders/7', { status: 503, text: expect.not.stringContaining('stack') }],
  ['cut', '/orders/7', { status: 503 }],
  ['silent', '/hasty/7', { status: 503 }],
  ['unfinished', '/hasty/7', { status: 503 }],
  ['good', '/gone/7', { status: 503 }],
])('the token "%s" at %s reaches no service', async (token, path, reply) => {
  service.received.length = 0;
  expect(await send(token, path)).toMatchObject(reply);
  expect(service.received).toEqual([]);
});

test.each(['/check', 'forward:/check', 'no://op', 'http://me:secret@auth/check'])(
  'the uri %s is refused',
  async (uri) => {
    const config = withRoutes([
      { id: 'a', uri: 'no://op', predicates: ['Path=/**'], filters: [`ForwardAuth=${uri}`] },
    ]);
    expect(await refusalOf(config)).toMatchObject([
      { message: expect.stringContaining('its uri must be such as') },
    ]);
  },
);

import { withRoutes } from '../support/gateway.js';
import { freePort, serveEcho } from '../support/http.js';
import { startRouter } from './set-up.js';

describe('the path that a service receives', () => {
  let gateway;
  beforeAll(async () => {
    const { url } = await serveEcho();
    const route = (id, ...filters) => ({ id, uri: `${url}/`, predicates: [`Path=/${id}/**`], filters });
    gateway = await startRouter(
      withRoutes([
        route('first'),
        route('strip', 'StripPrefix=1'),
        route('prefix', 'PrefixPath=/v1'),
        route('rewrite', 'RewritePath=/rewrite/(?<rest>.*), /new/$\\{rest}'),
        route('images', 'RewritePath=/images/(?<rest>.*), /${rest}', 'RewritePath=/images, /', 'SaveSession'),
        {
          id: 'long',
          uri: url,
          predicates: [{ name: 'Path', args: { pattern: '/long/form/**' } }],
          filters: [{ name: 'StripPrefix', args: { parts: 2 } }],
        },
      ]),
    );
  });
  const received = async (path) => (await gateway.call(path)).json.url;

  const tails = [
    'message',
    'a%20b/%E4%B8%AD',
    'folder/',
    '%7e%2a,x',
    'a;v=1/b',
    'q?x=a+b&y=%2F%26&z&x=[1]|',
    'q?',
  ];
  test.each(tails)('keeps %s byte for byte', async (tail) => {
    expect(await received(`/first/${tail}`)).toBe(`/first/${tail}`);
    expect(await received(`/strip/${tail}`)).toBe(`/${tail}`);
    expect(await received(`/prefix/${tail}`)).toBe(`/v1/prefix/${tail}`);
    expect(await received(`/rewrite/${tail}`)).toBe(`/new/${tail}`);
    expect(await received(`/long/form/${tail}`)).toBe(`/${tail}`);
  });

  test('has had its rewrites in order', async () => {
    expect(await received('/images/cat.png')).toBe('/cat.png');
    expect(await received('/images')).toBe('/');
  });

  test("without a route, the answer is 404 in Spring's shape", async () => {
    const { status, json, headers } = await gateway.call('/nowhere?secret=1');

    expect(status).toBe(404);
    expect(json).toEqual({
      timestamp: expect.stringMatching(/^\d{4}-/),
      path: '/nowhere',
      status: 404,
      error: 'Not Found',
      message: 'No route matches this request',
      requestId: headers['x-request-id'],
    });
  });
});

test.each(['', '.server.webflux', '.server.webmvc', '.mvc'])(
  'routes under spring.cloud.gateway%s are served',
  async (suffix) => {
    const { url } = await serveEcho();
    const routes = [{ id: 'a', uri: url, predicates: ['Path=/a/**'] }];
    const gateway = await startRouter({ [`spring.cloud.gateway${suffix}`]: { routes } });

    expect((await gateway.call('/a/1')).json.url).toBe('/a/1');
  },
);

test('a route may lead back to the gateway, but not in a circle', async () => {
  const [service, port] = await Promise.all([serveEcho(), freePort()]);
  const uri = `http://127.0.0.1:${port}`;
  const routes = [
    { id: 'again', uri, predicates: ['Path=/again/**'], filters: ['StripPrefix=1'] },
    { id: 'circle', uri, predicates: ['Path=/circle/**'] },
    { id: 'service', uri: service.url, predicates: ['Path=/a'] },
  ];
  const gateway = await startRouter(withRoutes(routes), { properties: { 'server.port': port } });

  expect((await gateway.call('/again/a')).json.url).toBe('/a');
  expect((await gateway.call('/circle')).status).toBe(508);
});

describe('the root', () => {
  test.each([
    ['', '/', 'doc.html'],
    ['/api', '/api/', 'doc.html'],
    ['/api', '/api', 'api/doc.html'],
  ])(
    'under the base path "%s", %s leads to the portal by a relative address',
    async (basePath, path, location) => {
      const properties = { 'gatefold.docs.enabled': true };
      const gateway = await startRouter({ 'spring.webflux.base-path': basePath }, { properties });

      expect(await gateway.call(path)).toMatchObject({ status: 302, headers: { location } });
    },
  );

  test('belongs to a route that claims it', async () => {
    const { url } = await serveEcho();
    const properties = { 'gatefold.docs.enabled': true };
    const gateway = await startRouter(withRoutes([{ id: 'site', uri: url, predicates: ['Path=/'] }]), {
      properties,
    });

    expect((await gateway.call('/')).json.url).toBe('/');
  });
});

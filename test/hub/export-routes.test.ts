import { readExport } from '../../src/web/api/read-export.js';
import { startExportGateway } from '../export/gateway.js';
import { openapi } from '../openapi/documents.js';
import { startGateway, withRoutes } from '../support/gateway.js';
import { serve } from '../support/http.js';
import { until } from '../support/until.js';

const post = (url, request, signal = undefined) =>
  fetch(`${url}/_gatefold/export`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(request),
    signal,
  });
const textOf = async (response) => (await readExport(await response, () => {})).content.text();

describe('a gateway with a service that is down', () => {
  let url, call;
  beforeAll(async () => ({ url, call } = await startExportGateway()));

  test('gives a download in every format that it lists, with the public URL', async () => {
    const formats = (await call('/_gatefold/export/formats')).json;
    expect(formats.map(({ id }) => id)).toEqual([
      'html',
      'docx',
      'markdown',
      'postman',
      'openapi-json',
      'openapi-yaml',
    ]);
    for (const { id, extension } of formats) {
      const { status, headers, text } = await call(`/_gatefold/export?format=${id}&service=shop`);
      expect([status, headers['content-disposition']]).toEqual([
        200,
        `attachment; filename=shop.${extension}`,
      ]);
      expect(text).toContain(id === 'docx' ? 'word/document.xml' : url);
    }
  });

  test('exports the others, and names what it left out', async () => {
    const { headers, text } = await call('/_gatefold/export?format=markdown&language=zh');
    expect(headers['x-gatefold-skipped']).toBe('down');
    expect(text).toContain(`GET ${url}/shop/items`);
    expect(text).toContain('## 目录');
    expect((await readExport(await post(url, { format: 'html' }), () => {})).skipped).toEqual(['down']);
  });

  test("takes the caller's address from a POST, and never from a link", async () => {
    const baseUrl = 'https://user:secret@edge.test/outer/';
    expect(await textOf(post(url, { format: 'markdown', baseUrl }))).toContain(
      'GET https://edge.test/outer/shop/items',
    );
    expect((await call(`/_gatefold/export?format=markdown&baseUrl=${baseUrl}`)).text).not.toContain(
      'edge.test',
    );
  });

  test.each([
    [{}, 400, 'format'],
    [{ format: 'pdf' }, 400, '"markdown"'],
    [{ format: 'html', baseUrl: 'javascript:alert(1)' }, 400, 'baseUrl'],
    [{ format: 'html', service: 'nowhere' }, 404, 'no service "nowhere"'],
    [{ format: 'html', service: 'down' }, 502, 'no document yet of down'],
  ])('answers %j with %i and the cause', async (request, status, cause) => {
    expect(await (await post(url, request)).json()).toMatchObject({
      status,
      message: expect.stringContaining(cause),
    });
  });
});

test("the configured public URL wins, and the documentation's password guards exports", async () => {
  const properties = {
    'gatefold.public-url': 'https://api.example.test/v1',
    'gatefold.docs.basic': { username: 'reader', password: 'secret' },
  };
  const { call } = await startExportGateway({ properties });
  const body = JSON.stringify({ format: 'markdown', baseUrl: 'http://edge.test' });
  const send = (headers) =>
    call('/_gatefold/export', {
      method: 'POST',
      body,
      headers: { 'content-type': 'application/json', ...headers },
    });
  expect([(await send()).status, (await call('/_gatefold/export?format=html')).status]).toEqual([401, 401]);
  expect((await send({ authorization: `Basic ${btoa('reader:secret')}` })).text).toContain(
    'GET https://api.example.test/v1/shop/items',
  );
});

test('an export has every group of a service, as it is at that moment', async () => {
  let version = 'first';
  const groups = ['users', 'admin'].map((name) => ({ name, url: `/v3/api-docs/${name}` }));
  const service = await serve(({ url }, response) => {
    const group = groups.find((each) => each.url === url);
    const document = group && openapi({ [`/${group.name}/${version}`]: { get: {} } });
    const body = url === '/v3/api-docs/swagger-config' ? { urls: groups } : document;
    response.writeHead(body ? 200 : 404, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  });
  const route = { id: 'shop', uri: service.url, predicates: ['Path=/shop/**'], filters: ['StripPrefix=1'] };
  const { call } = await startGateway(withRoutes([route]), {
    properties: { 'gatefold.docs.refresh-interval': 0 },
  });
  const paths = async () =>
    Object.keys((await call('/_gatefold/export?format=openapi-json')).json.paths).sort();
  expect(await paths()).toEqual(['/shop/admin/first', '/shop/users/first']);
  version = 'second';
  expect(await paths()).toEqual(['/shop/admin/second', '/shop/users/second']);
});

test('a long export shows progress, lets traffic pass, bounds its queue, and ends when its caller leaves', async () => {
  const { url, call, logs } = await startExportGateway({ withLarge: true });
  const leaving = new AbortController();
  const start = () => post(url, { format: 'docx', service: 'large' }, leaving.signal);
  let progress = 0;
  const reading = readExport(await start(), (value) => (progress = value)).catch((error) => error.name);
  await until(() => progress > 0, 50_000);
  expect((await call('/shop/items')).status).toBe(200);

  const queued = await Promise.all(Array.from({ length: 9 }, start));
  expect(queued.map(({ status }) => status).sort()).toEqual([...Array(8).fill(200), 503]);
  expect(progress).toBeLessThan(0.99);
  leaving.abort();
  expect(await reading).toBe('AbortError');

  await until(async () => (await call('/_gatefold/export?format=html&service=shop')).status === 200);
  expect(logs.filter(({ msg }) => /export|hub failed/.test(msg))).toEqual([]);
}, 120_000);

test.each([
  ['{"progress":0.5}\n', 'ended before the export did'],
  ['{"file":{"size":9}}\nshort', 'ended before the export did'],
  ['{"progress":0}\n{"error":"No room"}\n', 'No room'],
])('the reply %j is never taken for a file', async (body, cause) => {
  await expect(textOf(new Response(body))).rejects.toThrow(cause);
});

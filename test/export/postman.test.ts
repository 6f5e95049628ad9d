import { json, object, ok, openapi, text } from '../openapi/documents.js';
import { serveEcho } from '../support/http.js';
import { exportedText } from './exported.js';
import { runNewman } from './newman.js';

const given = (name, location, example, rest = {}) => ({ name, in: location, example, ...rest });
const form = (mediaType, properties) => ({
  content: { [mediaType]: { schema: object(properties, { required: Object.keys(properties) }) } },
});
const example = (value) => ({ ...text, example: value });
const stealing = '{{bearer}}';

const paths = {
  '/path/{id}/{file}.json/{name}:archive': {
    get: {
      parameters: [given('id', 'path', 'a/b 订单'), given('file', 'path', 'f'), given('name', 'path', 'n')],
    },
  },
  '/query': {
    get: {
      parameters: [
        given('q', 'query', 'a&b=c+d 100% #1'),
        given('tag', 'query', ['x', 'y']),
        given('ids', 'query', [1, 2], { explode: false }),
        given('filter', 'query', { size: 2 }, { style: 'deepObject' }),
        { name: 'optional', in: 'query', schema: text },
        given('X-Tenant', 'header', 'acme'),
        given('theme', 'cookie', 'dark'),
      ],
    },
  },
  '/search': { get: { requestBody: json(object({ q: example('书') })) } },
  '/form': { post: { requestBody: form('application/x-www-form-urlencoded', { name: example('a&b 书') }) } },
  '/upload': {
    post: {
      requestBody: form('multipart/form-data', { meta: object({ a: text }), photo: { format: 'binary' } }),
    },
  },
  '/bearer-and-key': {
    get: { security: [{ bearer: [], 'ORG ID': [] }], responses: ok(object({ a: text })) },
  },
  '/basic': { get: { security: [{ undefined: [] }, { basic: [] }] } },
  '/oauth': { get: { security: [{ oauth: ['read'] }] } },
  '/literal': {
    post: {
      parameters: [given('q', 'query', stealing), given('X-Note', 'header', stealing)],
      requestBody: json(object({ template: example(stealing) })),
    },
  },
  '/elsewhere': { delete: { 'x-gatefold': { unreachable: 'An earlier route takes it' } } },
};

const securitySchemes = {
  bearer: { type: 'http', scheme: 'Bearer' },
  basic: { type: 'http', scheme: 'basic' },
  'ORG ID': { type: 'apiKey', in: 'query', name: 'org' },
  oauth: { type: 'oauth2', flows: { clientCredentials: { tokenUrl: '/token' } } },
};

let collection, received;
const sentTo = (path) => received.find(({ url }) => url.startsWith(`/edge/shop${path}`));

beforeAll(async () => {
  const echo = await serveEcho();
  const document = openapi(paths, {}, { servers: [{ url: '/shop' }], components: { securitySchemes } });
  const written = await exportedText('postman', document, { baseUrl: `${echo.url}/edge` });
  const secrets = {
    bearer: 'secret',
    ORG_ID: '42',
    basic_username: 'u',
    basic_password: 'p',
    oauth: 'granted',
  };
  await runNewman(written, secrets);
  collection = JSON.parse(written);
  received = echo.received;
});

test('path variables are filled in and encoded', () => {
  expect(sentTo('/path').url).toBe('/edge/shop/path/a%2Fb%20%E8%AE%A2%E5%8D%95/f.json/n:archive');
});

test('parameters arrive in their styles, without the optional ones that have no example', () => {
  const { url, headers } = sentTo('/query');
  expect([...new URLSearchParams(url.split('?')[1])].map((pair) => pair.join(': '))).toEqual([
    ...['q: a&b=c+d 100% #1', 'tag: x', 'tag: y', 'ids: 1,2', 'filter[size]: 2'],
  ]);
  expect(headers).toMatchObject({ 'x-tenant': 'acme', cookie: 'theme=dark' });
});

test('bodies arrive as JSON, even on a GET, as a form and as parts', () => {
  expect(JSON.parse(sentTo('/search').body)).toEqual({ q: '书' });
  expect(new URLSearchParams(sentTo('/form').body).get('name')).toBe('a&b 书');
  expect(sentTo('/upload').body).toContain(
    'name="meta"\r\nContent-Type: application/json\r\n\r\n{"a":"string"}',
  );
});

test('each scheme takes its secret from a variable, and only where it is required', () => {
  expect(sentTo('/bearer-and-key?org=42').headers.authorization).toBe('Bearer secret');
  expect(sentTo('/basic').headers.authorization).toBe(`Basic ${btoa('u:p')}`);
  expect(sentTo('/oauth').headers.authorization).toBe('Bearer granted');
  expect(sentTo('/query').headers.authorization).toBeUndefined();
  expect(collection.variable.filter(({ value }) => value).map(({ key }) => key)).toEqual(['baseUrl']);
});

test("a document's text never reads a variable", () => {
  const sent = sentTo('/literal');
  expect(JSON.stringify(sent)).not.toContain('secret');
  expect(JSON.parse(sent.body).template).toBe(stealing);
  expect(decodeURIComponent(sent.url)).toContain(`q=${stealing}`);
});

test('an operation that no route reaches is listed, and not sent', () => {
  expect(sentTo('/elsewhere')).toBeUndefined();
  expect(collection.info.description).toContain('`DELETE /elsewhere`: An earlier route takes it');
});

test('requests carry their field tables and example responses', () => {
  const { request, response } = collection.item[0].item.find(({ name }) => name === 'GET /bearer-and-key');
  expect(request.description).toContain('| `a` | string |');
  expect(response).toMatchObject([{ code: 200, body: '{\n  "a": "string"\n}' }]);
});

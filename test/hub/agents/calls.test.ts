import { brotliCompressSync, gzipSync } from 'node:zlib';
import { serveServices } from '../../e2e/sending/set-up.js';
import { json, object, openapi, text } from '../../openapi/documents.js';
import { call } from '../../support/http.js';
import { connectAgent } from './client.js';

const integer = { type: 'integer' };
const FORM = 'application/x-www-form-urlencoded';
const address = object({ city: text, zip: integer }, { required: ['city'] });
const charge = {
  schema: object({ amount: integer, address }, { required: ['amount', 'address'] }),
  encoding: { address: { style: 'deepObject', explode: true } },
};
const list = (items) => ({ type: 'array', items });
const shop = openapi({
  '/notes/{id}': { delete: { parameters: [{ name: 'id', in: 'path', schema: integer }] } },
  '/notes': {
    put: { requestBody: json(object({ id: integer })) },
    get: {
      parameters: [
        { name: 'sid', in: 'cookie', schema: text },
        { name: 'next', in: 'query', allowReserved: true, schema: text },
        { name: 'at', in: 'query', style: 'deepObject', schema: address },
        { name: 'ids', in: 'query', explode: false, schema: list(integer) },
        { name: 'sort', in: 'query', schema: list({ ...text, enum: ['name,asc'] }) },
      ],
    },
  },
  '/find': { get: { parameters: [{ name: 'q', in: 'querystring', ...json(address) }] } },
  '/charges': { post: { requestBody: { content: { [FORM]: charge, 'multipart/form-data': charge } } } },
  '/gzip': { get: {} },
  '/br': { get: {} },
});
const packed = (encoding, bytes) => (response) =>
  response.writeHead(200, { 'content-encoding': encoding }).end(bytes);

let hub, agent;
beforeAll(async () => {
  const answers = {
    '/gzip': packed('gzip', gzipSync('茶 '.repeat(5_000_000))),
    '/br': packed('br', brotliCompressSync('tea')),
  };
  hub = await serveServices({ shop }, { answers, config: { 'gatefold.mcp.calls': 'all' } });
  agent = await connectAgent(hub.url);
});
const ask = (operation, rest) => agent.ask('call_operation', { service: 'shop', operation, ...rest });
async function sent(operation, rest) {
  expect(await ask(operation, rest)).toMatch(/^HTTP 200/);
  return hub.received.at(-1);
}

describe('an agent', () => {
  test.each([
    ['DELETE /notes/{id}', '"parameters": {"id": 1801234567890123457}'],
    ['PUT /notes', '"body": {"id": 1801234567890123457}'],
    ['PUT /notes', '"body": {"id": 1.00000000000000000001}'],
  ])('is refused a number that would be rounded: %s with %s', async (operation, rest) => {
    const input = `{"service": "shop", "operation": "${operation}", ${rest}}`;
    const { text: answer } = await call(hub.url, '/_gatefold/mcp', {
      method: 'POST',
      headers: { 'content-type': 'application/json', accept: 'application/json, text/event-stream' },
      body: `{"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": {"name": "call_operation", "arguments": ${input}}}`,
    });
    expect(answer).toContain('too many digits');
    expect(hub.received).toEqual([]);
  });

  test('sends a long id whole when it is given as text', async () => {
    const id = '1801234567890123457';
    expect((await sent('DELETE /notes/{id}', { parameters: { id } })).url).toBe(`/notes/${id}`);
    for (const body of [`{"id":${id}}`, { id }])
      expect(String((await sent('PUT /notes', { body })).body).replace(/\s/g, '')).toBe(`{"id":${id}}`);
  });

  test('sends a cookie as it is, and reserved characters that add no parameter', async () => {
    const { url, headers } = await sent('GET /notes', {
      parameters: { sid: 'a/b+c==', next: '/a?b&_method=PUT' },
    });
    expect([url, headers.cookie]).toEqual(['/notes?next=/a?b%26_method=PUT', 'sid=a/b+c==']);
  });

  test('sends forms by their encoding, and a whole query string', async () => {
    const body = { amount: 5, address: { city: 'Oslo' } };
    expect(String((await sent('POST /charges', { body })).body)).toBe('amount=5&address%5Bcity%5D=Oslo');
    const parts = await sent('POST /charges', { body, headers: { 'Content-Type': 'multipart/form-data' } });
    expect(String(parts.body)).toContain('name="address[city]"\r\n\r\nOslo');
    expect((await sent('GET /find', { parameters: { q: { city: 'A' } } })).url).toBe(
      '/find?%7B%22city%22%3A%22A%22%7D',
    );
  });

  test('takes styled values from a real URL', async () => {
    expect((await sent('GET /shop/notes?at[city]=Oslo&ids=1,2')).url).toBe(
      '/notes?at%5Bcity%5D=Oslo&ids=1,2',
    );
  });

  test('reads a compressed reply, and only as much of it as it shows', async () => {
    expect(await ask('GET /br')).toMatch(/\n\ntea$/);
    expect(await ask('GET /gzip')).toMatch(/茶 茶 .*\[The reply is cut here/s);
  });
});

test.each([
  ['/charges', 'amount=5&address[city]=Oslo', undefined],
  ['/charges', 'amount=5&address[city]=Oslo&address[zip]=', undefined],
  ['/charges', 'amount=5&address[city]=Oslo&address[zip]=x', 'body address.zip'],
  ['/notes?ids=1%2C2&sort=name%2Casc', undefined, undefined],
  ['/notes?at[zip]=1', undefined, 'query at.city'],
  ['/find?%7B%22city%22%3A%22A%22%7D', undefined, undefined],
  ['/find?%7B%7D', undefined, 'query q.city'],
])('the mock reads %s with the body %s, and refuses: %s', async (path, body, field) => {
  const init = { method: body ? 'POST' : 'GET', headers: { 'content-type': FORM }, body };
  const { status, text: answer } = await call(hub.url, `/_gatefold/mock/shop${path}`, init);
  expect(status === 400 ? JSON.parse(answer).field : status < 300 ? undefined : status).toBe(field);
});

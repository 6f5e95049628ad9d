import { crc32, inflateSync } from 'node:zlib';
import SwaggerParser from '@apidevtools/swagger-parser';
import { startDemoServices } from '../../src/demo/demo.js';
import { onCleanup } from '../support/cleanup.js';

const uris = {};

beforeAll(async () => {
  const demo = await startDemoServices();
  onCleanup(() => demo.close());
  for (const { id, uri } of demo.properties['spring.cloud.gateway.routes']) uris[id] = uri;
});

const postJson = (url, body) =>
  fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) });

test.each([
  ['books', '/v3/api-docs'],
  ['accounts', '/v3/api-docs'],
  ['orders', '/mall/v2/api-docs'],
])('the document of %s is valid', async (id, path) => {
  const document = await (await fetch(uris[id] + path)).json();
  await expect(SwaggerParser.validate(document)).resolves.toHaveProperty('paths');
});

describe('books', () => {
  test('a book that was added can be found', async () => {
    const book = { title: 'Walden', author: 'Thoreau', genre: 'philosophy', price: 8 };
    await postJson(`${uris.books}/titles`, { ...book, edition: { kind: 'audio', minutes: 600 } });
    const page = await (await fetch(`${uris.books}/titles?q=walden`)).json();
    expect(page).toMatchObject({ total: 1, items: [book] });
  });

  test('a wrong value is refused by name', async () => {
    const reply = await fetch(`${uris.books}/titles?limit=101`);
    expect(await reply.json()).toMatchObject({ status: 400, detail: expect.stringMatching(/^limit: /) });
  });

  test('the event stream ends after the events asked for', async () => {
    const reply = await fetch(`${uris.books}/stock/events?count=3&interval=10`);
    expect(reply.headers.get('content-type')).toBe('text/event-stream');
    expect((await reply.text()).match(/^event: stock$/gm)).toHaveLength(3);
  });
});

describe('accounts', () => {
  test('the profile needs the token of a login', async () => {
    const login = (password) => postJson(`${uris.accounts}/login`, { username: 'reader', password });
    const me = (token) => fetch(`${uris.accounts}/me`, { headers: { authorization: `Bearer ${token}` } });
    expect((await login('guess')).status).toBe(401);
    expect((await me('guess')).status).toBe(401);
    const { token } = await (await login('open-sesame')).json();
    expect(await (await me(token)).json()).toMatchObject({ username: 'reader' });
  });

  test('an uploaded file comes back with its bytes and its name', async () => {
    const headers = { authorization: 'Bearer demo-token' };
    const bytes = Buffer.from([0, 255, 13, 10, 128]);
    const body = new FormData();
    body.set('subject', 'A torn page');
    body.append('attachments', new Blob([bytes]), '照片.bin');
    const ticket = await (await fetch(`${uris.accounts}/tickets`, { method: 'POST', headers, body })).json();

    const download = await fetch(`${uris.accounts}/attachments/${ticket.attachments[0].id}`, { headers });
    expect(Buffer.from(await download.arrayBuffer())).toEqual(bytes);
    expect(download.headers.get('content-disposition')).toContain(encodeURIComponent('照片.bin'));
  });

  test('an avatar is a whole PNG', async () => {
    const png = Buffer.from(await (await fetch(`${uris.accounts}/avatars/reader`)).arrayBuffer());
    const start = png.indexOf('IDAT');
    const end = start + 4 + png.readUInt32BE(start - 4);
    expect(png.subarray(1, 4).toString()).toBe('PNG');
    expect(png.readUInt32BE(end)).toBe(crc32(png.subarray(start, end)));
    expect(inflateSync(png.subarray(start + 4, end))).toHaveLength(160 * 161);
  });
});

describe('orders', () => {
  test('an id keeps all of its 19 digits', async () => {
    const reply = await fetch(`${uris.orders}/mall/order/1790123456789012345`);
    expect(await reply.text()).toContain('"id":1790123456789012345,');
  });

  test('a forwarded prefix replaces the context path in the document', async () => {
    const basePath = async (headers) =>
      (await (await fetch(`${uris.orders}/mall/v2/api-docs`, { headers })).json()).basePath;
    expect(await basePath({})).toBe('/mall');
    expect(await basePath({ 'x-forwarded-prefix': '/orders' })).toBe('/orders');
  });
});

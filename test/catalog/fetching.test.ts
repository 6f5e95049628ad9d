import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { tempFolder } from '../support/cleanup.js';
import { freePort } from '../support/http.js';
import { until } from '../support/until.js';
import { route, startHub } from './hub.js';
import { answer, openapi, serveService, swagger } from './services.js';

const serving = (page) => serveService({ '/v2/api-docs': page });
const clean = JSON.stringify(swagger());
const returning = (schema) => ({ get: { responses: { 200: { description: 'OK', schema } } } });

async function entryOf(page, config) {
  const hub = await startHub([route('shop', await serving(page))], config);
  return { hub, entry: await hub.entry('shop') };
}

test('each failing service says why on its own entry, and the others work', async () => {
  const hub = await startHub(
    [
      route('stopped', { url: `http://127.0.0.1:${await freePort()}` }),
      route('silent', await serving(() => undefined)),
      route('broken', await serving(answer(500))),
      route('page', await serving(answer(200, '<html>Sign in</html>', { 'Content-Type': 'text/html' }))),
      route('bare', await serveService()),
      route('shop', await serving(swagger())),
    ],
    { 'gatefold.docs.timeout': '3s' },
  );
  const down = (text) => ({ status: 'down', error: expect.stringContaining(text) });
  const entries = await hub.list();
  expect(entries).toMatchObject([
    down('the service refused the connection'),
    down('did not answer within 3000 ms (gatefold.docs.timeout)'),
    down('answered 500 Internal Server Error'),
    down('answered 200 with text/html: it is an HTML page'),
    {
      ...down('no document at /bare/v2/api-docs, /bare/v3/api-docs, /bare/openapi.json (404)'),
      status: 'undocumented',
    },
    { status: 'up', operations: 1 },
  ]);
  expect(JSON.stringify(entries)).not.toContain('127.0.0.1');
  expect((await hub.call('/broken/v2/api-docs')).json).toMatchObject({
    status: 502,
    message: entries[2].error,
  });
});

test.each([
  ['as base64', JSON.stringify(btoa(clean))],
  ['as quoted text', JSON.stringify(clean)],
  ['inside the field "value", as quoted text', { value: clean }],
  ['inside the field "data"', { code: 0, data: swagger() }],
])('a document that came %s is unwrapped, with a warning', async (layers, page) => {
  const { hub, entry } = await entryOf(page);
  expect(entry.warnings[0]).toContain(`The document came ${layers}, and was unwrapped.`);
  expect(await hub.addresses('shop')).toEqual(['GET /shop/items']);
});

test.each([
  ['compressed', answer(200, gzipSync(clean), { 'Content-Encoding': 'gzip' })],
  ['compressed without saying so', gzipSync(clean)],
  ['in UTF-16', Buffer.from(`\uFEFF${clean}`, 'utf16le')],
  ['after a redirect within the service', answer(302, '', { Location: '/moved' })],
])('a document that comes %s is served as the clean one is', async (_, page) => {
  const hub = await startHub([route('shop', await serveService({ '/v2/api-docs': page, '/moved': clean }))]);
  expect(await hub.document('shop')).toEqual(await (await entryOf(clean)).hub.document('shop'));
});

test('every digit and the order of keys survive the rewriting', async () => {
  const properties = '{"b":{"example":1234567890123456789},"10":{"maximum":0.10000000000000000001},"2":{}}';
  const { hub } = await entryOf(clean.replace(/\}$/, `,"definitions":{"Id":{"properties":${properties}}}}`));
  for (const url of ['/shop/v2/api-docs', '/_gatefold/document?service=shop&base=/outer']) {
    expect((await hub.call(url)).text).toContain(properties);
  }
  expect((await hub.call('/_gatefold/openapi.json')).text).toContain('1234567890123456789');
});

test('generic names, cycles and dangling references give warnings, and hide nothing', async () => {
  const to = (name) => ({ $ref: `#/definitions/${name}` });
  const { hub } = await entryOf(
    swagger([], {
      paths: { '/items': returning(to('Reply«Item»')), '/extras': returning(to('Map«string,object»')) },
      definitions: { 'Reply«Item»': { properties: { next: to('Reply«Item»') } } },
    }),
  );
  expect(await hub.addresses('shop')).toEqual(['GET /shop/items', 'GET /shop/extras']);
  await until(async () => expect((await hub.entry('shop')).warnings.join()).toMatch(/Validation: .*Map/));
});

describe('a document over a limit fails on its own entry', () => {
  const padded = JSON.stringify(swagger(undefined, { 'x-padding': ' '.repeat(2 ** 21) }));
  const aliases = Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}, *a${n}]`);
  const tooLarge = 'is larger than 1 MiB. Raise gatefold.docs.max-size';

  test.each([
    ['plain', padded, tooLarge],
    ['after decompression', answer(200, gzipSync(padded), { 'Content-Encoding': 'gzip' }), tooLarge],
    ['as a .gz file', gzipSync(padded), tooLarge],
    ['by nesting', `{"swagger":"2.0","a":${'['.repeat(1e5)}${']'.repeat(1e5)}}`, 'more than 200 levels'],
    ['by YAML aliases', ['swagger: "2.0"', 'a0: &a0 x', ...aliases].join('\n'), 'aliases'],
  ])('%s', async (_, page, cause) => {
    const hub = await startHub([route('huge', await serving(page)), route('shop', await serving(clean))], {
      'gatefold.docs.max-size': '1MB',
    });
    expect(await hub.list()).toMatchObject([
      { status: 'down', error: expect.stringContaining(cause) },
      { status: 'up' },
    ]);
  });
});

test.each([
  ['a login', { username: 'docs', password: 'hush-hush' }, `Basic ${btoa('docs:hush-hush')}`],
  ['a header', { headers: { Authorization: 'Bearer hush-hush' } }, 'Bearer hush-hush'],
])('%s opens a guarded document, and stays on the server', async (_, credentials, expected) => {
  const service = await serving((request, response) =>
    request.headers.authorization === expected ? swagger() : answer(401)(request, response),
  );
  const hub = await startHub([route('shop', service), route('locked', service)], {
    'gatefold.docs.services.shop': credentials,
  });
  const entries = await hub.list();
  expect(entries).toMatchObject([
    { status: 'up' },
    { status: 'down', error: expect.stringContaining('401 Unauthorized. Give this service a username') },
  ]);
  await hub.call('/shop/items');
  expect(service.requestsFor('/items')[0].headers.authorization).toBeUndefined();
  const shown = JSON.stringify([entries, await hub.document('shop'), hub.logs]);
  for (const secret of ['hush-hush', expected]) expect(shown).not.toContain(secret);
});

test('neither a redirect nor a reference leads the gateway to another host', async () => {
  const other = await serveService({ '/item.json': { description: 'From outside' } });
  const shop = await serveService({
    '/v2/api-docs': swagger([], {
      paths: {
        '/own': returning({ $ref: '/item.json' }),
        '/other': returning({ $ref: `${other.url}/item.json` }),
      },
    }),
    '/item.json': { description: 'From the service' },
  });
  const moved = await serving(answer(302, '', { Location: `${other.url}/item.json` }));
  const hub = await startHub([route('shop', shop), route('moved', moved)]);
  const [first, second] = await hub.list();
  expect(JSON.stringify(await hub.document('shop'))).toContain('From the service');
  expect(first.warnings.join()).toContain('was not followed');
  expect(second.error).toContain('redirects to another host');
  expect(other.received).toEqual([]);
});

test('a file is read with the files in its folder, and no others', async () => {
  const paths = {
    '/own': returning({ $ref: 'parts/item.yml' }),
    '/other': returning({ $ref: '../secret.yml' }),
  };
  const folder = tempFolder({
    'api/shop.json': JSON.stringify(swagger([], { paths })),
    'api/parts/item.yml': 'description: From the folder',
    'secret.yml': 'description: From outside',
  });
  const hub = await startHub([route('shop', await serveService())], {
    'gatefold.docs.services': {
      shop: { file: join(folder, 'api/shop.json') },
      lost: { file: join(folder, 'lost.json') },
    },
  });
  const entries = await hub.list();
  expect(entries).toMatchObject([{ status: 'up' }, { error: 'The file lost.json does not exist.' }]);
  const { text } = await hub.call(entries[0].documentUrl);
  expect(text).toContain('From the folder');
  expect(text).not.toContain('From outside');
  expect(text + JSON.stringify(entries)).not.toContain(folder);
  expect(await hub.addresses('shop')).toEqual(['GET /shop/own', 'GET /shop/other']);
});

test('a fixed URL or a docs path is fetched in place of the usual ones', async () => {
  const [site, shop, mall] = await Promise.all([
    serveService({ '/specs/shop.json': openapi(['GET /carts']) }),
    serveService(),
    serveService({ '/spec': openapi(['GET /stalls']) }),
  ]);
  const hub = await startHub([route('shop', shop), route('mall', mall)], {
    'gatefold.docs.services': { shop: { url: `${site.url}/specs/shop.json` }, mall: { 'docs-path': 'spec' } },
  });
  expect(await hub.addresses('shop')).toEqual(['GET /shop/carts']);
  expect(await hub.addresses('mall')).toEqual(['GET /mall/stalls']);
  expect(shop.received.filter(({ url }) => !/^\/(carts|gatefold-no-such-path)$/.test(url))).toEqual([]);
});

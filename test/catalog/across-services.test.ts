import { readFileSync } from 'node:fs';
import { json, object, ok, ref, text, validate } from '../openapi/documents.js';
import { corpusPath, corpusSources, describeCorpus } from '../support/needs.js';
import { operationsOf, route, send, startHub } from './hub.js';
import { answer, openapi, serveService, swagger } from './services.js';

describe('with several services', () => {
  let hub;
  beforeAll(async () => {
    const orders = openapi([], {
      paths: {
        '/orders': {
          get: {
            summary: '分页查询订单',
            tags: ['Checkout'],
            parameters: [{ name: 'pageSize', in: 'query', schema: text }],
            responses: ok(ref('Order')),
          },
          post: { summary: 'Order items', requestBody: json(object({ coupon: text })), responses: ok(text) },
        },
      },
      components: {
        schemas: {
          Order: object({ to: ref('Address'), parent: ref('Order') }),
          Address: object({ postcode: text }),
        },
      },
    });
    hub = await startHub([
      route('sales', await serveService({ '/v3/api-docs': orders })),
      route('shop', await serveService({ '/v2/api-docs': swagger(['GET /items']) })),
      route('broken', await serveService({ '/v2/api-docs': answer(500) })),
    ]);
    await hub.list();
  });
  const search = async (words, rest = '') =>
    (await hub.call(`/_gatefold/search?q=${encodeURIComponent(words)}${rest}`)).json;

  test.each([
    ['/sales/ord 订单', ['path', 'summary']],
    ['查询', ['summary']],
    ['checkout', ['tag']],
    ['ＰＡＧＥsize', ['parameter']],
    ['postcode', ['field']],
  ])('a search for %s finds its operation by %j', async (words, matched) => {
    expect(await search(words)).toMatchObject([
      { service: 'sales', method: 'GET', path: '/sales/orders', summary: '分页查询订单', matched },
    ]);
  });

  test('a search gives the best first, and can be narrowed', async () => {
    const services = async (rest) => (await search('items', rest)).map(({ service }) => service);
    expect(await services()).toEqual(['shop', 'sales']);
    expect(await services('&limit=1')).toEqual(['shop']);
    expect(await services('&service=sales')).toEqual(['sales']);
    expect(await search('items', '&limit=many')).toMatchObject({ status: 400 });
    expect([await search(''), await search('items nowhere')]).toEqual([[], []]);
  });

  test('the merged document is valid, and each of its URLs arrives', async () => {
    const { json: merged } = await hub.call('/_gatefold/openapi.json');
    expect((await validate(merged)).openapi).toMatch(/^3\.1/);
    const replies = await Promise.all(operationsOf(merged).map((operation) => send(hub.url, operation)));
    expect(replies.map(({ json: { method, url } }) => `${method} ${url}`)).toEqual([
      'GET /orders',
      'POST /orders',
      'GET /items',
    ]);
  });
});

describeCorpus('with every public document', () => {
  test('each loads with all its operations, and their merge is valid', async () => {
    const sources = corpusSources('documents').filter(({ version }) => version !== 'fragment');
    const routes = [];
    for (const [index, { file }] of sources.entries()) {
      const pages = { '/v2/api-docs': readFileSync(corpusPath('documents', file)) };
      routes.push(route(`s${index}`, await serveService(pages)));
    }
    const hub = await startHub(routes, { 'gatefold.docs.timeout': '2m' });
    const entries = await hub.list();
    expect(entries.map(({ operations, error }, index) => [sources[index].file, operations, error])).toEqual(
      sources.map(({ file, operations }) => [file, Number(operations), undefined]),
    );
    const { json: merged } = await hub.call('/_gatefold/openapi.json');
    await validate(merged, { dereference: { circular: 'ignore' } });
  }, 300_000);
});

import { exportDocuments } from '../../src/features/export/export-documents.js';
import { parseJson } from '../../src/openapi/json.js';
import { entangled, json, object, ok, openapi, ref, text } from '../openapi/documents.js';
import { manualFormats, readManual, servicesOf } from './exported.js';

const id = parseJson('{"type":"integer","format":"int64","readOnly":true,"example":9223372036854775807}');
const flows = { clientCredentials: { tokenUrl: '/auth/token', scopes: { write: 'Change orders' } } };

const shop = openapi(
  {
    '/orders/{id}': {
      put: {
        tags: ['订单', 'Admin'],
        summary: '修改订单',
        description: 'See [the guide](https://example.test/guide?a=1&b=2).',
        security: [{ oauth: ['write'] }, {}],
        parameters: [
          { name: 'id', in: 'path', description: '订单号', schema: text, example: 'A-7' },
          { name: 'mode', in: 'query', schema: { type: 'string', enum: ['fast', 'safe'], default: 'safe' } },
        ],
        requestBody: { required: true, ...json(ref('Order')) },
        responses: { ...ok(ref('Order')), 404: { description: 'Unknown', ...json(ref('Problem')) } },
      },
    },
    '/hidden': { get: { deprecated: true, 'x-gatefold': { unreachable: 'No route matches it' } } },
  },
  {
    Order: object(
      { id, lines: { type: 'array', items: ref('Line') }, parent: ref('Order') },
      { required: ['lines'] },
    ),
    Line: object({ count: { type: 'integer', minimum: 1, description: '数量' }, extra: ref('Gone') }),
    Problem: object({ detail: text }),
  },
  {
    servers: [{ url: 'http://internal.test:8081/shop' }],
    webhooks: { shipped: { post: { summary: 'An order has left' } } },
    components: { securitySchemes: { oauth: { type: 'oauth2', flows } } },
    'x-markdownFiles': [
      { name: 'Guides', children: [{ title: 'Start', content: '| A | B |\n|-|-|\n| 1 | 2 |' }] },
    ],
  },
);

const named = (rows, name) =>
  rows.filter(([first]) => first.replace('└ ', '') === name).map((row) => row.slice(1));

describe.each(manualFormats)('%s', (format) => {
  let manual;
  beforeAll(async () => {
    manual = await readManual(format, shop, { baseUrl: 'https://api.example.test/edge' });
  });

  test('has a numbered section for each page, tag, operation, webhook and model', () => {
    expect(manual.headings).toEqual([
      ...['1 Overview', '2 Guides', '2.1 Start', '3 订单', '3.1 修改订单', '4 Admin'],
      ...['5 Operations', '5.1 GET /hidden (deprecated)', '6 Webhooks', '6.1 An order has left'],
      ...['7 Models', '7.1 Order', '7.2 Line', '7.3 Problem'],
    ]);
  });

  test('gives public URLs only', () => {
    expect(manual.text).toContain('PUT https://api.example.test/edge/shop/orders/{id}');
    expect(manual.text).toContain('tokenUrl: https://api.example.test/edge/auth/token');
    expect(manual.text).not.toContain('internal.test');
  });

  test('gives no URL for an operation that no route reaches, but the reason', () => {
    expect(manual.text).toContain('GET /hidden Not reachable: No route matches it');
  });

  test('has tables of parameters, nested fields and responses', () => {
    expect(manual.rows).toContainEqual(['id', 'string', 'yes', '订单号 Example: A-7']);
    expect(manual.rows).toContainEqual(['mode', 'string', '', 'Allowed: fast, safe Default: safe']);
    expect(manual.rows).toContainEqual(['404', 'Problem', 'Unknown']);
    expect(manual.rows).toContainEqual(['1', '2']);
    expect(named(manual.rows, 'count')).toEqual(Array(3).fill(['integer', '', '数量 ≥ 1']));
    expect(named(manual.rows, 'parent')[0]).toEqual(['Order', '', 'recursive']);
    expect(named(manual.rows, 'extra')[0]).toEqual(['Gone', '', 'not defined in the document']);
    expect(named(manual.rows, 'detail')).toHaveLength(1);
    expect(manual.text).toContain('Authorization: oauth (write) or none');
  });

  test('has examples with every digit, and no read-only field in a request', () => {
    expect(manual.text).toContain('Example { "lines": [ { "count": 1,');
    expect(manual.text).toContain('Example { "id": 9223372036854775807, "lines"');
  });

  test('has links that all lead somewhere', () => {
    expect(manual.anchors).toEqual(expect.arrayContaining(['s3_1', 's7_2', 's7_3']));
    expect(manual.ids).toEqual(expect.arrayContaining(manual.anchors));
    expect(manual.links).toEqual(['https://example.test/guide?a=1&b=2']);
  });

  test('has a chapter for each of several services, in Chinese on request', async () => {
    const { headings, rows } = await readManual(format, [openapi(), shop], { language: 'zh' });
    expect(headings).toEqual(expect.arrayContaining(['1 Shop 0 · Shop', '2.2.1 修改订单', '2.6 数据模型']));
    expect(rows).toContainEqual(['名称', '类型', '必填', '说明']);
  });

  test('bounds the table of models that all refer to each other, and still has every field', async () => {
    const { rows } = await readManual(
      format,
      openapi({ '/a': { get: { responses: ok(ref('Model0')) } } }, entangled(20)),
    );
    expect(rows.length).toBeGreaterThan(20 * 20);
    expect(rows.length).toBeLessThan(20 * 21 + 160);
  });
});

test('an unnamed schema is opened in full, and one without end is cut with a note', async () => {
  const level = (depth) => ({ $ref: `#/x-levels/${depth}` });
  const levels = Array.from({ length: 30 }, (_, depth) =>
    object({ left: level(depth + 1), right: level(depth + 1) }),
  );
  const document = openapi({ '/a': { get: { responses: ok(level(0)) } } }, {}, { 'x-levels': levels });
  const { rows, text } = await readManual('html', document);
  expect(rows.length).toBeGreaterThan(900);
  expect(rows.length).toBeLessThan(1010);
  expect(text).toContain('deeper fields are left out');
});

test('a small document that stands for gigabytes is refused with advice', async () => {
  const uses = Array.from({ length: 5000 }, (_, index) => [`field${index}`, ref('Long')]);
  const schemas = {
    Long: { type: 'string', description: 'word '.repeat(200_000) },
    Wide: object(Object.fromEntries(uses)),
  };
  await expect(readManual('html', openapi({}, schemas))).rejects.toThrow('The file would be too large');
});

test('progress rises in steps, and the file is named after the service', async () => {
  const steps = [];
  const services = [{ ...servicesOf(shop)[0], id: '../订单: v2' }];
  const file = await exportDocuments(services, { format: 'docx' }, (progress) => steps.push(progress));
  expect(steps.length).toBeGreaterThan(10);
  expect(steps).toEqual([...new Set(steps)].sort());
  expect(file.fileName).toBe('订单-v2.docx');
});

import { route, startHub } from '../catalog/hub.js';
import { serve } from '../support/http.js';

const json = (schema) => ({ content: { 'application/json': { schema } } });
const ok = (schema) => ({ 200: { description: 'OK', ...json(schema) } });
const order = { $ref: '#/components/schemas/Order' };
const text = { type: 'string' };

export const shopDocument = () => ({
  openapi: '3.0.3',
  info: { title: 'Shop', version: '1' },
  paths: {
    '/orders': {
      get: {
        parameters: [{ name: 'page', in: 'query', schema: text }],
        responses: ok({ type: 'array', items: order }),
      },
      post: { requestBody: json(order), responses: ok(order) },
    },
    '/orders/latest': { get: { responses: ok(order) } },
    '/orders/{id}': {
      get: { parameters: [{ name: 'id', in: 'path', required: true, schema: text }], responses: ok(order) },
    },
    '/admin/sums': { get: { responses: ok(order) } },
  },
  components: {
    schemas: {
      Order: {
        type: 'object',
        required: ['id'],
        properties: {
          id: { type: 'integer' },
          note: text,
          lines: { type: 'array', items: { type: 'object', properties: { price: { type: 'number' } } } },
          labels: { type: 'object', additionalProperties: text },
          extras: { type: 'object' },
        },
      },
    },
  },
});

/**
 * A service that gives its `document`, and answers all else as the call's headers say: `X-Status`, and `X-Reply`
 * for the body. A test may set `answer` to take over.
 */
export async function serveShop() {
  const shop = await serve((request, response) => {
    const { url, method, headers } = request;
    response.setHeader('Content-Type', 'application/json');
    if (url.split('?')[0] === '/v3/api-docs') return response.end(JSON.stringify(shop.document));
    if (method === 'OPTIONS' || /swagger|api-docs|openapi/.test(url)) return response.writeHead(404).end();
    if (shop.answer) return shop.answer(request, response);
    response.statusCode = Number(headers['x-status'] ?? 200);
    const usual = url.split('?')[0] === '/orders' && method === 'GET' ? '[{"id":1}]' : '{"id":1}';
    request.resume().on('end', () => response.end(headers['x-reply'] ?? usual));
  });
  return Object.assign(shop, { document: shopDocument() });
}

/** A gateway that observes the shop, with ways to call it and to read what was seen. */
export async function observe(shop, { config, routes = [route('shop', shop)], ...options } = {}) {
  const hub = await startHub(routes, { 'gatefold.traffic.enabled': true, ...config }, options);
  const traffic = async (request) => (await hub.call('/_gatefold/traffic?service=shop', request)).json;
  return {
    ...hub,
    traffic,
    usage: async (key) => (await traffic()).operations.find((each) => each.key === key),
    findings: async () => (await traffic()).findings.map(inShort),
    send(line, { status = 200, reply, body, headers } = {}) {
      const [method, path] = line.split(' ');
      const told = {
        'X-Status': status,
        ...(reply && { 'X-Reply': JSON.stringify(reply) }),
        'Content-Type': 'application/json',
      };
      return hub.call(`/shop${path}`, {
        method,
        headers: { ...told, ...headers },
        body: body && JSON.stringify(body),
      });
    },
  };
}

export const inShort = ({ code, method, path, location }) => `${code} ${method} ${path} ${location}`.trim();

/** Each is a call, the one finding that it gives, and the edit to the document that ends that. */
export const lies = [
  [
    'undocumented-operation GET /orders/{id}/notes',
    ['GET /orders/7/notes'],
    ({ paths }) => (paths['/orders/{number}/notes'] = { get: { responses: ok({}) } }),
  ],
  [
    'undocumented-status GET /orders/{id} response 409',
    ['GET /orders/7', { status: 409 }],
    ({ paths }) => (paths['/orders/{id}'].get.responses['4XX'] = { description: 'No' }),
  ],
  [
    'undocumented-parameter GET /orders query sort',
    ['GET /orders?page=1&sort=id'],
    ({ paths }) => paths['/orders'].get.parameters.push({ name: 'sort', in: 'query', schema: text }),
  ],
  [
    'undocumented-field POST /orders request body coupon',
    ['POST /orders', { body: { id: 1, coupon: 'A' } }],
    ({ components }) => (components.schemas.Order.properties.coupon = text),
  ],
  [
    'undocumented-field GET /orders response 200 body [].lines[].tax',
    ['GET /orders', { reply: [{ id: 1, lines: [{ price: 1, tax: 2 }] }] }],
    ({ components }) => (components.schemas.Order.properties.lines.items.additionalProperties = true),
  ],
  [
    'missing-field GET /orders/latest response 200 body id',
    ['GET /orders/latest', { reply: { note: 'a' } }],
    ({ components }) => delete components.schemas.Order.required,
  ],
  [
    'wrong-type GET /orders/{id} response 200 body labels.*',
    ['GET /orders/7', { reply: { id: 1, labels: { colour: 3 } } }],
    ({ components }) => (components.schemas.Order.properties.labels.additionalProperties = {}),
  ],
  [
    'wrong-type GET /orders/{id} response 200 body id',
    ['GET /orders/7', { reply: { id: '1' } }],
    ({ components }) => (components.schemas.Order.properties.id = text),
  ],
];

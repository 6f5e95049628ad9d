import { readFileSync } from 'node:fs';
import { createParser } from 'eventsource-parser';
import { businessResultOf } from '../../../src/openapi/envelope.js';
import { buildModel } from '../../../src/openapi/model/model.js';
import { sampleText } from '../../../src/openapi/sample/sample-text.js';
import { route, startHub } from '../../catalog/hub.js';
import { json, object, ok, openapi, text } from '../../openapi/documents.js';
import { serveTeamGateway } from '../external/set-up.js';

const caseOf = (name) =>
  JSON.parse(readFileSync(new URL(`../../fixtures/cases/${name}.json`, import.meta.url), 'utf8'));
const cases = [
  'mock-refuses-local-date-time',
  'mock-returns-write-only',
  'mock-stream-not-framed',
  'example-cut-drops-required',
].map(caseOf);

const integer = { type: 'integer' };
const invoice = object({
  id: { ...integer, format: 'int64', minimum: 1, example: 1 },
  userId: text,
  state: { ...text, example: 'PAID' },
});
const result = (data) =>
  object({
    success: { type: 'boolean', example: true },
    code: { ...integer, example: 200 },
    msg: { ...text, example: '操作成功' },
    data,
  });
const page = object({ rows: { type: 'array', items: invoice }, total: integer, pageNum: integer });
const inPath = (name) => [{ name, in: 'path', required: true, schema: text }];
const giving = (content) => ({ get: { responses: { 200: { description: '', content } } } });
const problem = object({ status: integer, title: text });
const event = object({ event: { const: 'tick' }, data: { ...text, contentSchema: object({ n: integer }) } });

const paths = {
  ...Object.assign({}, ...cases.map((each) => each.paths)),
  '/invoices/{invoiceId}': {
    get: { parameters: inPath('invoiceId'), responses: { ...ok(result(invoice)), 500: json(result({})) } },
  },
  '/users/{userId}/invoices': { get: { parameters: inPath('userId'), responses: ok(result(page)) } },
  '/search': { post: { requestBody: json({}), responses: ok(page) } },
  '/plain': { get: { responses: { ...ok(invoice), 403: { description: 'Not yours', ...json(problem) } } } },
  '/own': { get: { responses: ok(object({ meta: object({ rc: integer }), data: invoice })) } },
  '/account': giving({
    'application/json': { schema: object({ pin: { writeOnly: true } }), example: { a: 1, pin: 2 } },
  }),
  '/either': giving({ 'application/xml': { schema: invoice }, 'application/json': { schema: invoice } }),
  '/lines': giving({ 'application/x-ndjson': { schema: { type: 'array', items: invoice } } }),
  '/events': giving({ 'text/event-stream': { itemSchema: event } }),
};

let hub, service;
const mock = (path, headers, at = hub) => at.call(`/_gatefold/mock/shop${path}`, { headers });
const post = (path, body) =>
  hub.call(`/_gatefold/mock/shop${path}`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body,
  });

beforeAll(async () => {
  service = await serveTeamGateway({ '/v3/api-docs': openapi(paths, cases[3].components.schemas) });
  hub = await startHub([route('shop', service)]);
});

test('a record has the id that was asked for, where its schema allows that', async () => {
  for (const id of ['7', '8', '1801234567890123457'])
    expect((await mock(`/invoices/${id}`)).text).toContain(`"data":{"id":${id},`);
  for (const id of ['0', 'a%22b']) expect((await mock(`/invoices/${id}`)).json.data.id).toBe(1);
});

test('the pages come to an end', async () => {
  const rowsAt = async (query) => (await mock(`/users/7/invoices?${query}`)).json.data.rows.length;
  const queries = [
    'pageNum=33&pageSize=3',
    'pageNum=34&pageSize=3',
    'pageNum=99&pageSize=3',
    'offset=95&limit=10',
  ];
  expect(await Promise.all(queries.map(rowsAt))).toEqual([3, 1, 0, 5]);
});

test('rows and pages differ, and the same request gives the same reply', async () => {
  const pageOf = async (number) =>
    (await mock(`/users/a%22/invoices?pageNum=${number}&pageSize=5`)).json.data;
  const [first, second] = [await pageOf(1), await pageOf(2)];
  const rows = [...first.rows, ...second.rows];
  expect(new Set(rows.map(({ id }) => id)).size).toBe(10);
  expect(rows).toEqual(rows.map(() => expect.objectContaining({ userId: 'a"', state: 'PAID' })));
  expect(second).toMatchObject({ pageNum: 2, total: 100 });
  expect(await pageOf(2)).toEqual(second);
  expect((await post('/search', '{"pageNum": 3, "pageSize": 1}')).json).toMatchObject({
    pageNum: 3,
    rows: [{}],
  });
});

test.each([
  ['/invoices/7', 200, { success: true, code: 200, msg: '操作成功' }],
  ['/invoices/7', 500, { success: false, code: 500, msg: 'The request failed' }],
  ['/users/7/invoices', 401, { success: false, code: 401 }],
  ['/plain', 403, { status: 403, title: 'Not yours' }],
  ['/plain', 503, { status: 503, title: 'The request failed' }],
  ['/either', 429, { code: 429, message: 'The request failed' }],
])('the body of %s says what the status %i says', async (path, status, body) => {
  expect(await mock(path, { prefer: `code=${status}` })).toMatchObject({ status, json: body });
});

test("a success and an error read as such by the team's own rule", async () => {
  const rule = { code: 'meta.rc', success: ['7'] };
  const own = await startHub([route('shop', service)], { 'gatefold.docs.envelope': rule });
  const verdictOf = async (code) =>
    businessResultOf((await mock('/own', { prefer: `code=${code}` }, own)).json, rule).verdict;
  expect([await verdictOf(200), await verdictOf(500)]).toEqual(['success', 'failure']);
});

test('Prefer asks for an empty list, or for a delay', async () => {
  expect((await mock('/users/7/invoices', { prefer: 'empty' })).json.data).toMatchObject({
    rows: [],
    total: 0,
  });
  const startedAt = performance.now();
  expect((await mock('/plain', { prefer: 'delay=200, code=201' })).status).toBe(201);
  expect(performance.now() - startedAt).toBeGreaterThan(190);
  expect(await mock('/plain', { prefer: 'delay=soon' })).toMatchObject({ status: 400 });
});

test.each([
  ['*/*', 200, 'application/json'],
  ['application/json;q=0.1, application/xml', 200, 'application/xml; charset=utf-8'],
  ['application/*, application/json;q=0', 200, 'application/xml; charset=utf-8'],
  ['application/json;charset=UTF-8', 200, 'application/json'],
  ['text/csv', 406, 'application/json'],
])('Accept: %s gives %i', async (accept, status, type) => {
  expect(await mock('/either', { accept })).toMatchObject({ status, headers: { 'content-type': type } });
});

test('streams are framed', async () => {
  async function eventsOf(path) {
    const events = [];
    createParser({ onEvent: ({ event, data }) => events.push([event, JSON.parse(data)]) }).feed(
      (await mock(path)).text,
    );
    return events;
  }
  expect(await eventsOf('/ticks')).toEqual(Array(3).fill([undefined, { count: expect.any(Number) }]));
  expect(await eventsOf('/events')).toEqual(Array(3).fill(['tick', { n: expect.any(Number) }]));
  expect((await mock('/lines')).text).toMatch(/^(\{"id":.*\}\n){3}$/);
});

test('a reply has no write-only field, even a required one or one in an example', async () => {
  expect(Object.keys((await mock('/me')).json)).toEqual(['name']);
  expect((await mock('/account')).json).toEqual({ a: 1 });
});

test.each([
  ['/meetings', cases[0], '2025-05-06T09:30:00'],
  ['/reports', cases[3], '"f15": 0'],
])("the mock takes the page's example for %s", async (path, document, part) => {
  const example = sampleText(buildModel(document).operations[0].body.contents[0], { direction: 'request' });
  expect(example).toContain(part);
  expect((await post(path, example)).status).toBe(200);
});

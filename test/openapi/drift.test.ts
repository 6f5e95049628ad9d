import { checkCall } from '../../src/openapi/drift/check-call.js';
import { parseJson } from '../../src/openapi/json.js';
import { buildModel } from '../../src/openapi/model/model.js';
import { json, object, ok, openapi, ref, text } from './documents.js';

const integer = { type: 'integer' };
const schemas = {
  Order: object(
    {
      id: { ...integer, readOnly: true },
      price: { type: 'number' },
      lines: { type: 'array', items: object({ sku: text }) },
      stock: { type: 'object', additionalProperties: integer },
      extra: { type: 'object' },
      gone: ref('Undefined'),
      pet: { oneOf: [ref('Cat'), ref('Dog')], discriminator: { propertyName: 'kind' } },
      size: { oneOf: [text, integer] },
    },
    { required: ['id'] },
  ),
  Cat: object({ lives: integer }, { required: ['lives'] }),
  Dog: object({ bark: text }),
};
const parameters = [
  { name: 'page', in: 'query', schema: integer },
  { name: 'filter', in: 'query', schema: object({ shop: text }) },
];
const post = { parameters, requestBody: json(ref('Order')), responses: ok(ref('Order')) };
const [operation] = buildModel(openapi({ '/orders': { post } }, schemas)).operations;
const found = (call) =>
  checkCall(operation, { status: 200, ...call }).findings.map(({ code, location }) => `${code} ${location}`);

test.each([
  ['null for anything', { responseBody: { id: null, lines: null, note: null } }],
  [
    'any keys in a map, and anything for a bare object',
    { responseBody: { id: 1, stock: { 北京: 3 }, extra: [1], gone: 'x' } },
  ],
  [
    'a whole number for a number, and an id of 19 digits',
    { responseBody: parseJson('{"id":1790123456789012345,"price":3}') },
  ],
  ['either variant', { responseBody: { id: 1, size: 2, pet: { kind: 'Dog', bark: 'woof' } } }],
  ['a request without its read-only field', { requestBody: { price: 1.5 } }],
  [
    "an object's fields in the query, and a cache buster",
    { queryNames: ['page', 'shop', 'filter[shop]', '_t'] },
  ],
  ['a 404', { status: 404, queryNames: ['x'] }],
])('there is no finding for %s', (_, call) => {
  expect(found(call)).toEqual([]);
});

test.each([
  [{ responseBody: { id: '7' } }, 'wrong-type response 200 body id'],
  [{ responseBody: {} }, 'missing-field response 200 body id'],
  [
    {
      responseBody: {
        id: 1,
        lines: [
          { sku: 'a', cost: 1 },
          { sku: 'b', cost: 2 },
        ],
      },
    },
    'undocumented-field response 200 body lines[].cost',
  ],
  [{ responseBody: { id: 1, stock: { secret: 'many' } } }, 'wrong-type response 200 body stock.*'],
  [{ responseBody: { id: 1, pet: { kind: 'Cat' } } }, 'missing-field response 200 body pet.lives'],
  [{ responseBody: { id: 1, size: true } }, 'wrong-type response 200 body size'],
  [{ responseBody: [] }, 'wrong-type response 200 body'],
  [{ requestBody: { price: 1, coupon: 'A' } }, 'undocumented-field request body coupon'],
  [{ queryNames: ['sort'] }, 'undocumented-parameter query sort'],
  [{ status: 409, queryNames: ['sort'], requestBody: { price: 'x' } }, 'undocumented-status response 409'],
])('%j gives one finding', (call, finding) => {
  expect(found(call)).toEqual([finding]);
});

test('an envelope is one finding, and what it holds is still checked', () => {
  const findings = (data) =>
    checkCall(operation, { status: 200, responseBody: { code: 0, msg: 'ok', data } }).findings;
  expect(findings({ id: 1 })).toEqual([
    { code: 'undocumented-field', location: 'response 200 body', envelope: 'code, data, msg' },
  ]);
  expect(findings({ id: '1' })[1]).toEqual({
    code: 'wrong-type',
    location: 'response 200 body id',
    expected: 'integer',
    actual: 'string',
  });
});

test('a name that may be data is not repeated', () => {
  const names = ['ann@example.test', '13800138000', 'sk_live_4eC39HqLyjWDarjtT1zdp7dc', 'xKqPzLmWvRtYbN'];
  const responseBody = {
    id: 1,
    ...Object.fromEntries(names.map((name) => [name, 1])),
    lines: [{ alice: 1, bob: 2 }],
  };
  expect(found({ responseBody, queryNames: names }).sort()).toEqual([
    'undocumented-field response 200 body *',
    'undocumented-field response 200 body lines[].*',
    'undocumented-parameter query *',
  ]);
});

describe('what a check has compared', () => {
  function checked(responses, call, rule) {
    const [own] = buildModel(openapi({ '/a': { get: { responses } } }, schemas)).operations;
    return checkCall(own, { status: 200, ...call }, rule);
  }
  const ajaxResult = object({ success: { type: 'boolean' } }, { additionalProperties: { type: 'object' } });
  const result = object({ code: integer, msg: text, data: ref('Order') }, { required: ['data'] });

  test.each([
    ['a described field', ref('Order'), { id: 1 }, 'fields'],
    ["RuoYi's AjaxResult", ajaxResult, { code: 200, msg: 'ok', data: { id: 1 } }, 'status'],
    ['an empty list', { type: 'array', items: ref('Order') }, [], 'status'],
    ['only nulls', ref('Order'), { id: null }, 'status'],
    ['a failure with status 200', result, { code: 401, msg: 'Sign in' }, 'failure'],
  ])('for %s', (_, schema, responseBody, scope) => {
    expect(checked(ok(schema), { responseBody })).toEqual({ findings: [], scope });
  });

  test("a failure by the team's own rule is a refusal of the request", () => {
    const call = { responseBody: { code: 0, msg: 'no' }, queryNames: ['odd'] };
    expect(checked(ok(result), call, { success: ['1'] })).toEqual({ findings: [], scope: 'failure' });
  });

  test.each([
    ['application/json; charset=utf-8', 'fields', 0],
    ['application/json; v=2', 'status', 1],
    ['application/hal+json', 'status', 1],
    ['application/problem+json', 'status', 0],
  ])('a body of %s is held to the schema of that type', (responseType, scope, count) => {
    const content = {
      'application/hal+json': { schema: ref('Order') },
      'application/json; v=2': { schema: ref('Order') },
      'application/json': { schema: { type: 'array', items: text } },
    };
    const check = checked({ 200: { content } }, { responseBody: ['a'], responseType });
    expect([check.scope, check.findings.length]).toEqual([scope, count]);
  });
});

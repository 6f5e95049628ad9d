import { keptDraft } from '../../../src/portal/requests/kept-draft.js';
import { withoutSecrets } from '../../../src/portal/requests/without-secrets.js';
import { buildRequest } from '../../../src/portal/try/request/build-request.js';
import { binary, bodyOf, build, fill, formFor, inputsOf, listOf, objectOf, string } from './requests.js';

const formType = 'application/x-www-form-urlencoded';
const photo = new File(['p'], 'a.png', { type: 'image/png' });
const notes = new File(['n'], 'notes');

test('a JSON body starts as an example without read-only fields, and goes as typed', () => {
  const form = formFor(
    bodyOf('*/*', objectOf({ id: { ...string, readOnly: true }, name: { ...string, example: 'Ada' } })),
  );
  expect(build(form)).toMatchObject({
    body: '{\n  "name": "Ada"\n}',
    headers: [['Content-Type', 'application/json']],
  });
  expect(build(form, { body: '{ broken' }).body).toBe('{ broken');
  expect(build(form, { body: '' })).toMatchObject({ body: undefined, headers: [] });
});

test('a string under a range goes without quotes, as Spring reads it', () => {
  expect(build(formFor(bodyOf('*/*', { ...string, example: 'tea' }))).body).toBe('tea');
});

test('url-encoded fields follow their encoding, and objects are JSON without one', () => {
  const address = objectOf({ city: string });
  const schema = objectOf({
    q: string,
    tags: listOf(string),
    ids: listOf(string),
    home: address,
    work: address,
  });
  const encoding = { ids: { explode: false }, work: { style: 'deepObject', explode: true } };
  const typed = { q: 'a b&c', tags: ['x', 'y'], ids: ['1', '2'], home: '{"city":"A"}', 'work.city': 'B' };
  const { body } = build(formFor(bodyOf(formType, schema, { encoding })), typed, {
    extras: [{ in: 'form', name: 'more', value: '+' }],
  });
  expect(body).toBe(
    'q=a%20b%26c&tags=x&tags=y&ids=1,2&home=%7B%22city%22%3A%22A%22%7D&work%5Bcity%5D=B&more=%2B',
  );
});

test('parts take their type from the encoding, or else from the file or the schema', () => {
  const schema = objectOf({
    scan: binary,
    more: listOf(binary),
    meta: objectOf({ a: string }),
    ids: listOf(string),
    note: string,
  });
  const encoding = {
    scan: { contentType: 'image/tiff' },
    more: { contentType: 'image/*' },
    ids: { contentType: 'application/json' },
  };
  const typed = { scan: photo, more: [photo, notes], meta: '{"a": 1}', ids: '["1"]', note: 'hi' };
  expect(build(formFor(bodyOf('multipart/form-data', schema, { encoding })), typed).body.parts).toEqual([
    { name: 'scan', value: photo, contentType: 'image/tiff' },
    { name: 'more', value: photo, contentType: 'image/png' },
    { name: 'more', value: notes, contentType: 'application/octet-stream' },
    { name: 'meta', value: '{"a": 1}', contentType: 'application/json' },
    { name: 'ids', value: '["1"]', contentType: 'application/json' },
    { name: 'note', value: 'hi' },
  ]);
});

test('a url-encoded form becomes multipart when a field is switched to a file', () => {
  const { body, headers } = build(formFor(bodyOf(formType, objectOf({ a: string, b: string }))), {
    a: '1',
    b: photo,
  });
  expect(body).toMatchObject({ mediaType: 'multipart/form-data', parts: [{ value: '1' }, { value: photo }] });
  expect(headers).toEqual([]);
});

test.each([
  ['a named model with a file', { $ref: '#/components/schemas/Upload' }, 'scan'],
  ['a list of files', listOf(binary), 'files'],
])('%s under JSON is offered as an upload first', (_name, schema, label) => {
  const root = { openapi: '3.0.3', components: { schemas: { Upload: objectOf({ scan: binary }) } } };
  const form = formFor(bodyOf('application/json', schema), { root });
  expect(form.bodies.map(({ mediaType }) => mediaType)).toEqual(['multipart/form-data', 'application/json']);
  expect(inputsOf(form)).toMatchObject([{ label, kind: 'file' }]);
});

test('a file that is listed in the query goes as a part, beside the JSON body', () => {
  const parameters = [{ name: 'dto', in: 'query', schema: objectOf({ title: string, scan: binary }) }];
  const form = formFor({ parameters, ...bodyOf('application/json', objectOf({ a: string })) });
  const { url, body } = build(form, { title: 'T', scan: photo, body: '{}' });
  expect(url).toBe('/x?title=T');
  expect(body.parts).toEqual([
    { name: 'scan', value: photo, contentType: 'image/png' },
    { name: 'body', value: '{}', contentType: 'application/json' },
  ]);
});

test.each([
  ['image/*', 'image/png'],
  ['application/octet-stream', 'application/octet-stream'],
])('a lone file declared as %s goes as %s', (declared, sent) => {
  expect(build(formFor(bodyOf(declared, binary)), { body: photo })).toMatchObject({
    body: photo,
    headers: [['Content-Type', sent]],
  });
});

describe('a request that is saved without its secrets', () => {
  const parameters = [
    { name: 'X-Api-Key', in: 'header', schema: string },
    { name: 'pin', in: 'query', schema: { ...string, format: 'password' } },
    { name: 'page', in: 'query', schema: string },
    { name: 'sid', in: 'cookie', schema: string },
  ];
  const form = formFor({ parameters, ...bodyOf('text/plain', string) });
  const model = {
    securitySchemes: new Map([['key', { type: 'apiKey', in: 'query', parameterName: 'appId' }]]),
  };

  test('loses secret parameters and cookies, and keeps the rest', () => {
    const extras = ['Authorization', 'X-Trace'].map((name) => ({ in: 'header', name, value: '1' }));
    const { draft } = fill(form, { 'X-Api-Key': 'k', pin: '1', page: '2', sid: 's' }, { extras });
    const safe = withoutSecrets(draft, form, model);
    const { request, omitted } = buildRequest(form, safe);
    expect(request).toMatchObject({
      url: '/x?page=2',
      headers: [
        ['Content-Type', 'text/plain'],
        ['X-Trace', '1'],
      ],
    });
    expect(omitted.map(({ name }) => name)).toEqual(['X-Api-Key', 'pin', 'sid', 'Authorization']);
  });

  test("loses a value that only the document's security schemes name as a key", () => {
    const { draft } = fill(form, {}, { extras: [{ in: 'query', name: 'appId', value: '1' }] });
    expect(withoutSecrets(draft, form, model).extras).toEqual([{ in: 'query', name: 'appId', value: '' }]);
  });

  test('keeps counts, ids and words about a secret, which are none', () => {
    const body = '{"max_tokens": 100, "sessionId": 42, "token_type": "bearer", "sessionTimeout": "5m"}';
    const { draft } = fill(form, { body });
    expect(withoutSecrets(draft, form, model)).toEqual({ ...draft, omitted: [] });
  });

  test('keeps the examples that it used, whatever the document suggests later', () => {
    const withExample = (example) =>
      formFor(
        { parameters: [{ name: 'id', in: 'path', required: true, schema: string, example }] },
        { path: '/{id}' },
      );
    const kept = keptDraft(withExample('7'), fill(withExample('7')).draft);
    expect(buildRequest(withExample('8'), kept).request.url).toBe('/7');
  });

  test("keeps a header's default when the document changes it, and still takes credentials", () => {
    const withDefault = (value) =>
      formFor({
        parameters: [{ name: 'X-Env', in: 'header', required: true, schema: { ...string, default: value } }],
      });
    const kept = keptDraft(withDefault('test'), fill(withDefault('test')).draft);
    const sent = (standing) => buildRequest(withDefault('prod'), kept, {}, standing).request.headers;
    expect(sent([])).toEqual([['X-Env', 'test']]);
    expect(sent([{ in: 'header', name: 'X-Env', value: 'mine' }])).toEqual([['X-Env', 'mine']]);
  });

  test('names the values that the document has dropped since', () => {
    expect(buildRequest(formFor({}), fill(form, { page: '2' }).draft).unplaced).toEqual(['page']);
  });

  test.each([
    [
      '{"user": "a", "inner": {"newPassword": "x\\"y", "pwd": 1234}',
      '{"user": "a", "inner": {"newPassword": "", "pwd": ""}',
    ],
    [
      '<a><name>n</name><password kind="1">x</password></a>',
      '<a><name>n</name><password kind="1"></password></a>',
    ],
    ['user=a&client_secret=x&b=1', 'user=a&client_secret=&b=1'],
  ])('has them emptied in %s', (body, expected) => {
    const safe = withoutSecrets(fill(form, { body }).draft, form, model);
    expect(buildRequest(form, safe)).toMatchObject({ request: { body: expected }, omitted: safe.omitted });
    expect(safe.omitted).not.toEqual([]);
    expect(buildRequest(form, { ...safe, values: fill(form, { body }).draft.values }).omitted).toEqual([]);
  });
});

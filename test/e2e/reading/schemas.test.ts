import { describeWith } from '../../support/needs.js';
import { until } from '../../support/until.js';
import { documentOf, field, heading, json, ref, reference, returning, serveDocuments } from './set-up.js';

const text = { type: 'string' };
const object = (properties, required) => ({ type: 'object', properties, required });
const manyOf = (name) =>
  Object.fromEntries(Array.from({ length: 40 }, (_, at) => [`${name}${at}`, ref(name)]));

const zoo = documentOf(
  {
    '/tree': { get: returning(ref('Node')) },
    '/pair': { post: { requestBody: json(ref('Left')), ...returning(ref('Right')) } },
    '/pets': { post: { requestBody: json(ref('Adoption')), responses: {} } },
    '/dog': { get: returning(ref('Dog')) },
    '/deep': { get: { description: `${'>'.repeat(20_000)} the end`, ...returning(ref('Dog')) } },
    '/lost': { get: returning(object({ extra: ref('Map«string,object»') })) },
    '/search': {
      get: {
        parameters: [
          {
            name: 'size',
            in: 'query',
            required: true,
            schema: { type: 'integer', minimum: 1, maximum: 50, default: 20 },
          },
          { name: 'sort', in: 'query', schema: { type: 'array', items: { enum: ['name', 'age'] } } },
          { name: 'X-Trace', in: 'header', description: 'Any **short** text.', example: 't-1', schema: text },
        ],
        responses: {
          200: { description: 'Found', headers: { 'X-Total': { schema: { type: 'integer' } } } },
          429: { description: 'Too many', ...json(object({ retryIn: text })) },
        },
        callbacks: {
          done: { '{$request.query.url}': { post: { requestBody: json(object({ hits: text })) } } },
        },
      },
    },
  },
  {
    Node: object({ children: { type: 'array', items: ref('Node') } }),
    Left: object(manyOf('Right')),
    Right: object(manyOf('Left')),
    Pet: object({ name: text }, ['name']),
    Cat: { allOf: [ref('Pet'), object({ lives: { type: 'integer' } })] },
    Dog: { allOf: [ref('Pet'), object({ breed: text })] },
    Address: { description: 'A postal address.', ...object({ city: text }) },
    Adoption: object({
      pet: { oneOf: [ref('Cat'), ref('Dog')] },
      from: { ...ref('Address'), description: 'The shelter.' },
      to: { ...ref('Address'), description: 'The new home.' },
    }),
  },
);

const modern = documentOf(
  {
    '/files': {
      post: {
        requestBody: {
          content: { 'multipart/form-data': { schema: object({ scan: { contentMediaType: 'image/png' } }) } },
        },
        ...returning({
          properties: {
            grid: { items: { items: ref('Cell') } },
            note: { type: ['string', 'integer', 'null'] },
          },
        }),
      },
    },
  },
  { Cell: { properties: { colour: text } } },
  {
    openapi: '3.1.0',
    webhooks: { scanned: { post: { summary: 'A scan is ready', requestBody: json(ref('Cell')) } } },
  },
);

const knife4j = `{
  "swagger": "2.0", "info": { "title": "用户", "version": "1" },
  "paths": { "/users": { "post": {
    "summary": "新增用户", "x-author": "平台组", "x-ignoreParameters": [{ "user.audit": true }],
    "parameters": [{ "name": "user", "in": "body", "schema": { "$ref": "#/definitions/User" } }], "responses": {}
  } } },
  "definitions": { "User": { "properties": {
    "id": { "type": "integer", "format": "int64", "example": 1234567890123456789, "maximum": 9223372036854775807 },
    "audit": { "type": "string" }
  } } },
  "x-openapi": { "x-markdownFiles": [{ "name": "指南", "children": [
    { "title": "签名", "content": "## 步骤\\n| a | b |\\n|---|---|\\n| 1 | 2 |\\n\\nReturns List<User>, <span style=\\"color:red\\">never</span> null." }
  ] }] }
}`;

describeWith('chromium', 'reading schemas in the portal', () => {
  let page, errors, url;
  beforeAll(async () => {
    const hub = await serveDocuments({ zoo, modern, knife4j });
    ({ page, errors } = await hub.open('', { permissions: ['clipboard-read', 'clipboard-write'] }));
    url = hub.url;
  });
  afterEach(() => expect(errors.splice(0)).toEqual([]));

  async function show(service, method, path) {
    await page.goto(`${url}/doc.html#/${service}/operation/${method}+${path}`);
    await page.locator('.address-line', { hasText: `${method}/${service}${path}` }).waitFor();
  }
  const textOf = (name) => field(page, name).first().innerText();

  test('a model that holds itself is marked, and opens a level at a time', async () => {
    await show('zoo', 'GET', '/tree');
    expect(await textOf('children')).toMatch(/Node\[\]\s+recursive/);
    for (const depth of [1, 2, 3]) {
      expect(await field(page, 'children').count()).toBe(depth);
      await reference(page).getByRole('button', { name: 'children' }).last().click();
    }
  });

  test('two wide models that hold each other start small, and expand as far as the cycle', async () => {
    await show('zoo', 'POST', '/pair');
    expect(await page.locator('.field').count()).toBe(80);
    await page.getByRole('button', { name: 'Expand all' }).first().click();
    await until(async () => expect(await page.locator('.field').count()).toBe(80 + 40 * 40));
    expect(await page.locator('.fold-buttons').first().innerText()).toBe('Collapse all');
    await page.locator('.fold-buttons button').first().click();
    await reference(page).getByRole('tab', { name: 'Example' }).first().click();
    const example = await reference(page).getByRole('group', { name: 'Example' }).textContent();
    expect(Object.keys(JSON.parse(example))).toHaveLength(40);
    expect(example.length).toBeLessThan(20_000);
  });

  test('every branch of a choice is offered, each with what it inherits', async () => {
    await show('zoo', 'POST', '/pets');
    expect(await textOf('pet')).toContain('One of');
    expect(await textOf('Cat')).toMatch(/name\s+string\s+required\s+lives/);
    expect(await textOf('Dog')).toMatch(/name\s+string\s+required\s+breed/);
  });

  test('two fields of one model keep their own descriptions', async () => {
    await show('zoo', 'POST', '/pets');
    expect(await textOf('from')).toContain('The shelter.');
    expect(await textOf('to')).toContain('The new home.');
  });

  test('a reference that leads nowhere says so', async () => {
    await show('zoo', 'GET', '/lost');
    expect(await textOf('extra')).toMatch(/Map«string,object»\s+not defined in the document/);
  });

  test('a description too deeply nested to parse is shown as it is written', async () => {
    await show('zoo', 'GET', '/deep');
    await page.locator('.markdown:not(.plain)', { hasText: '>>> the end' }).waitFor();
    expect(await textOf('breed')).toContain('string');
  });

  test('parameters show their limits, defaults, values, examples and Markdown', async () => {
    await show('zoo', 'GET', '/search');
    expect(await textOf('size')).toMatch(/integer\s+required\s+Default\s+20\s+Limits\s+≥ 1\s+≤ 50/);
    expect(await textOf('sort')).toMatch(/Allowed\s+name\s+age/);
    expect(await field(page, 'X-Trace').locator('strong').innerText()).toBe('short');
    expect(await textOf('X-Trace')).toMatch(/Example\s+t-1/);
  });

  test('responses show their headers, and other responses and callbacks open on demand', async () => {
    await show('zoo', 'GET', '/search');
    expect(await textOf('X-Total')).toContain('integer');
    expect(await field(page, 'retryIn').count()).toBe(0);
    await page.getByRole('button', { name: '429' }).click();
    await page.getByRole('button', { name: 'done', exact: true }).click();
    expect([await textOf('retryIn'), await textOf('hits')]).toEqual(['retryIn\nstring', 'hits\nstring']);
  });

  test('a type leads to its model, which lists the operations that use it', async () => {
    await show('zoo', 'GET', '/dog');
    await reference(page).getByRole('link', { name: 'Dog' }).click();
    await heading(page, 'Dog').waitFor();
    await page.getByText('Sent or returned by').waitFor();
    expect(await page.locator('main .link-list a').allTextContents()).toEqual([
      'GET/zoo/dog',
      'GET/zoo/deep',
      'POST/zoo/pets',
    ]);
    await page.getByRole('main').getByRole('link', { name: 'Models' }).click();
    await page.getByLabel('Find a model').fill('ad');
    expect(await page.locator('main .link-list code').allTextContents()).toEqual(['Address', 'Adoption']);
  });

  test('the types of a body can be copied as TypeScript', async () => {
    await show('zoo', 'GET', '/dog');
    await page.getByRole('tab', { name: 'TypeScript' }).click();
    await reference(page).getByRole('button', { name: 'Copy', exact: true }).click();
    await page.getByRole('button', { name: 'Copied' }).waitFor();
    const copied = await page.evaluate(() => navigator.clipboard.readText());
    expect(copied).toBe('export interface Dog {\n  name: string;\n  breed?: string;\n}\n');
  });

  test('OpenAPI 3.1 files, type lists and nested lists without a type are understood', async () => {
    await show('modern', 'POST', '/files');
    expect(await textOf('scan')).toBe('scan\nfile\nimage/png');
    expect(await textOf('note')).toBe('note\nstring | integer | null');
    expect(await textOf('grid')).toMatch(/Cell\[\]\[\]\s+colour/);
  });

  test('a webhook is described, and cannot be sent', async () => {
    await show('modern', 'POST', '/files');
    await page.getByRole('link', { name: 'A scan is ready' }).click();
    await heading(page, 'A scan is ready').waitFor();
    expect(await textOf('colour')).toContain('string');
    expect(await page.getByRole('button', { name: 'Send' }).count()).toBe(0);
  });

  test("Knife4j's author and hidden fields are honoured, and long numbers keep every digit", async () => {
    await show('knife4j', 'POST', '/users');
    expect(await reference(page).innerText()).toContain('By 平台组');
    expect(await textOf('id')).toMatch(/9223372036854775807\s+Example\s+1234567890123456789/);
    expect(await field(page, 'audit').count()).toBe(0);
    await reference(page).getByRole('tab', { name: 'Example' }).click();
    expect(await reference(page).locator('.code').textContent()).toBe('{\n  "id": 1234567890123456789\n}');
  });

  test("Knife4j's Markdown files are pages, in which a Java generic is not taken for a tag", async () => {
    await show('knife4j', 'POST', '/users');
    await page.getByRole('link', { name: '签名' }).click();
    await page.getByRole('heading', { name: '步骤' }).waitFor();
    expect(await page.getByRole('cell').allTextContents()).toEqual(['1', '2']);
    expect(await page.getByRole('main').innerText()).toContain('Returns List<User>, never null.');
  });
});

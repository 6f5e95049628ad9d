import { isFirefox } from '../../support/browser.js';
import { partsOf } from '../../support/multipart.js';
import { describeWith } from '../../support/needs.js';
import {
  answering,
  answeringJson,
  binary,
  contentOf,
  documentOf,
  objectOf,
  serveServices,
  showing,
  string,
} from './set-up.js';

const id = '9223372036854775807';
const filter = objectOf({
  name: string,
  state: { ...string, enum: ['open', 'shut'] },
  tags: { type: 'array', items: string },
});
const upload = (mediaType, properties, rest?) => ({
  post: { requestBody: contentOf(mediaType, objectOf(properties), rest) },
});
const file = (name, ...bytes) => ({ name, mimeType: 'image/png', buffer: Buffer.from(bytes) });
const partsIn = ({ body, headers }) => partsOf(body, headers['content-type']);

const document = documentOf({
  '/orders/{id}': {
    parameters: [{ name: 'id', in: 'path', required: true, example: 'ID', schema: { type: 'integer' } }],
    put: { requestBody: contentOf('application/json', objectOf({ id: { type: 'integer', example: 'ID' } })) },
  },
  '/search': {
    get: {
      parameters: [
        { name: 'filter', in: 'query', schema: filter },
        { name: 'sort', in: 'query', style: 'deepObject', schema: objectOf({ by: string }) },
      ],
    },
  },
  '/strict': { get: { parameters: [{ name: 'code', in: 'query', required: true, schema: string }] } },
  '/photos': upload('application/json', { photos: { type: 'array', items: binary } }),
  '/scans': upload(
    'multipart/form-data',
    { scan: binary, meta: objectOf({ title: string }), sheet: string },
    { encoding: { sheet: { contentType: 'text/csv' } } },
  ),
  '/notes': upload('application/x-www-form-urlencoded', { title: string, text: string }),
  '/query': {
    get: {
      parameters: [{ name: 'sid', in: 'cookie', schema: string }],
      requestBody: contentOf('application/json', objectOf({ q: string })),
    },
  },
  '/login': {
    post: { requestBody: contentOf('application/json', objectOf({ user: string, password: string })) },
  },
  '/moved': { get: {} },
});

describeWith('chromium', 'the form of an operation', () => {
  let hub;
  beforeAll(async () => {
    const answers = {
      [`/orders/${id}`]: answeringJson(`{"id":${id},"price":10.50}`),
      '/moved': answering({ location: 'search' }, '', 302),
    };
    hub = await serveServices({ shop: JSON.stringify(document).replaceAll('"ID"', id) }, { answers });
  });

  test('keeps 19-digit numbers exact from the document to the request, the reply and a snippet', async () => {
    const { page, form, reply, click, send, typeBody, errors } = await hub.open('shop', 'PUT /orders/{id}');
    await typeBody(`{"id":${id},"next":${id.slice(0, -1)}6}`);
    await click('Format');
    const { url, body } = await send();
    expect([url, body.toString()]).toEqual([
      `/orders/${id}`,
      `{\n  "id": ${id},\n  "next": ${id.slice(0, -1)}6\n}`,
    ]);
    await showing(reply, `"id": ${id},`);
    await showing(reply, '"price": 10.50');

    await click('Reset');
    if (!isFirefox) await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
    await click('Copy as curl');
    await form.getByRole('button', { name: 'Copied' }).waitFor();
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(
      `curl -X PUT '${hub.url}/shop/orders/${id}' \\\n  -H 'Content-Type: application/json' \\\n  --data-raw '{\n  "id": ${id}\n}'`,
    );
    await form.getByRole('tab', { name: 'Python' }).click();
    await showing(form, 'import requests');
    expect(errors).toEqual([]);
  });

  test('has an input for each property of a query object, takes extra values, and survives a reload', async () => {
    const { page, field, click, send } = await hub.open('shop', 'GET /search');
    await field('name').fill('茶 & tea');
    await field('state').selectOption('shut');
    await field('tags').fill('a');
    await click('Add a value');
    await field('tags 2').fill('b');
    await field('sort.by').fill('date');
    await click('Add a header or parameter');
    await field('Name').fill('X-Trace');
    await field('Value').fill('张三');
    await page.reload();
    const { url, headers } = await send();
    expect(url).toBe('/search?name=%E8%8C%B6%20%26%20tea&state=shut&tags=a&tags=b&sort%5Bby%5D=date');
    expect(Buffer.from(headers['x-trace'], 'latin1').toString()).toBe('张三');
  });

  test('warns of a missing required value, and sends without it on purpose', async () => {
    const { form, field, send } = await hub.open('shop', 'GET /strict');
    await field('code').press('Enter');
    await showing(form, 'Required, but empty: code');
    expect((await send('Send anyway')).url).toBe('/strict');
    expect(hub.received.filter(({ url }) => url === '/strict')).toHaveLength(1);
  });

  test('uploads several files that the document lists under JSON', async () => {
    const { field, send } = await hub.open('shop', 'POST /photos');
    await field('photos').setInputFiles([file('一.png', 0, 255), file('b.png', 1)]);
    await field('photos').setInputFiles(file('c.png', 2));
    expect(partsIn(await send())).toEqual([
      { name: 'photos', fileName: '一.png', contentType: 'image/png', bytes: Buffer.from([0, 255]) },
      { name: 'photos', fileName: 'b.png', contentType: 'image/png', bytes: Buffer.from([1]) },
      { name: 'photos', fileName: 'c.png', contentType: 'image/png', bytes: Buffer.from([2]) },
    ]);
  });

  test('sends a file with a JSON part, each in its own type', async () => {
    const { field, send } = await hub.open('shop', 'POST /scans');
    await field('scan').setInputFiles(file('a.png', 1));
    await field('meta').fill('{"title":"茶"}');
    await field('sheet').fill('a,b');
    expect(partsIn(await send())).toEqual([
      { name: 'scan', fileName: 'a.png', contentType: 'image/png', bytes: Buffer.from([1]) },
      { name: 'meta', contentType: 'application/json', bytes: Buffer.from('{"title":"茶"}') },
      { name: 'sheet', contentType: 'text/csv', bytes: Buffer.from('a,b') },
    ]);
  });

  test('sends a url-encoded form, and lets a text field be switched to a file', async () => {
    const { form, field, send } = await hub.open('shop', 'POST /notes');
    await field('title').fill('a+b');
    expect((await send()).body.toString()).toBe('title=a%2Bb');
    await form.getByRole('button', { name: 'Switch to a file' }).last().click();
    await field('text').setInputFiles(file('t.png', 7));
    expect(partsIn(await send())).toMatchObject([{ name: 'title' }, { name: 'text', fileName: 't.png' }]);
  });

  test("sends a GET's body and a cookie", async () => {
    const { field, send, typeBody } = await hub.open('shop', 'GET /query');
    await field('sid').fill('abc');
    await typeBody('{"q":"x"}');
    const { method, headers, body } = await send();
    expect([method, headers.cookie, headers['content-type'], body.toString()]).toEqual([
      'GET',
      'sid=abc',
      'application/json',
      '{"q":"x"}',
    ]);
  });

  test('says that a redirect was followed, and can show the redirect itself', async () => {
    const { reply, click, send } = await hub.open('shop', 'GET /moved');
    await send();
    await showing(reply, `A redirect to ${hub.url}/shop/search was followed`);
    await click('Repeat without following redirects');
    await showing(reply, /^302$/);
    await reply.getByRole('tab', { name: 'Headers' }).click();
    expect(await reply.locator('dt:text-is("location") + dd').textContent()).toBe('search');
  });

  test('keeps a history in the tab, and saves a request without its password', async () => {
    const { page, context, dialog, field, click, send, typeBody, errors } = await hub.open(
      'shop',
      'POST /login',
    );
    await typeBody('{"user":"ada","password":"hunter2"}');
    await field('Request body').press('Control+Enter');
    await page.locator('.reply-verdict .badge').first().waitFor();
    await click('Save this request');
    await field('Name', dialog).fill('As Ada');
    await click('Save', dialog);
    await click('Reset');
    expect(await page.evaluate(() => JSON.stringify(localStorage))).not.toContain('hunter2');

    await page.goto(`${hub.url}/doc.html#/shop/requests`);
    await page.getByRole('region', { name: 'History' }).getByRole('link').click();
    expect((await send()).body.toString()).toBe('{"user":"ada","password":"hunter2"}');

    const later = await context.newPage();
    await later.goto(`${hub.url}/doc.html#/shop/requests`);
    await showing(later, 'Requests appear here once you have tried them.');
    await later.getByRole('link', { name: 'As Ada' }).click();
    await showing(later, '{"user":"ada","password":""}');
    expect(errors).toEqual([]);
  });
});

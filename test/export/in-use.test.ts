import { DomUtils } from 'htmlparser2';
import { exportDocuments } from '../../src/features/export/export-documents.js';
import { object, ok, openapi, ref, text } from '../openapi/documents.js';
import { serveEcho } from '../support/http.js';
import { exportedText, readManual, servicesOf } from './exported.js';
import { runNewman } from './newman.js';

const returning = (properties, rest) =>
  openapi({ '/a': { get: { responses: ok(ref('Order')) } } }, { Order: object(properties) }, rest);

test('Newman sends brackets, a Chinese header and a path pattern as a server takes them', async () => {
  const parameters = [
    { name: 'users[0].id', in: 'query', example: 'a|b' },
    { name: 'X-Shop', in: 'header', example: '总店' },
    { name: '门店', in: 'header', example: '1' },
  ];
  const echo = await serveEcho();
  const document = openapi({ '/v1/{name=shelves/*}': { get: { parameters } } });
  await runNewman(await exportedText('postman', document, { baseUrl: echo.url }));
  expect(echo.received).toMatchObject([
    { url: '/v1/shelves/1?users%5B0%5D.id=a%7Cb', headers: { 'x-shop': encodeURIComponent('总店') } },
  ]);
});

test('an OpenAPI export warns of int64, in the file too, and only where there is one', async () => {
  const exported = (id) => exportDocuments(servicesOf(returning({ id })), { format: 'openapi-json' });
  const { warnings, bytes } = await exported({ type: 'integer', format: 'int64' });
  expect(warnings).toEqual([expect.stringMatching(/int64 integers: Order\.id\. .* as strings/)]);
  expect(JSON.parse(Buffer.from(bytes).toString())['x-gatefold-warnings']).toEqual(warnings);
  expect((await exported({ type: 'string', format: 'int64' })).warnings).toEqual([]);
});

test('a link into the service gets the address of the gateway', async () => {
  const document = returning({}, { info: { title: 'Shop', version: '1', contact: { url: '/shop/team' } } });
  const options = { baseUrl: 'https://api.example.test' };
  const { info } = JSON.parse(await exportedText('openapi-json', document, options));
  expect(info.contact.url).toBe('https://api.example.test/shop/team');
  expect((await readManual('docx', document, options)).links).toEqual([info.contact.url]);
});

test('Word gives a long field name the room of an empty column', async () => {
  async function widthsFor(name, schema) {
    const { root } = await readManual('docx', returning({ [name]: schema }));
    const grid = DomUtils.getElementsByTagName('w:tblGrid', root).at(-1);
    return grid.children.map(({ attribs }) => Number(attribs['w:w']));
  }
  const name = 'requiredDuringSchedulingIgnoredDuringExecution';
  const [usual, wide] = [await widthsFor('id', text), await widthsFor(name, text)];
  // A letter of 9-point Consolas is 99 twentieths of a point wide, and a cell has margins of 180.
  expect(usual[0]).toBeLessThan(name.length * 99);
  expect(wide[0]).toBeGreaterThan(name.length * 99 + 180);
  expect(wide.reduce((sum, width) => sum + width)).toBeLessThanOrEqual(9638);
});

test('an operation says what the gateway demands of a call', async () => {
  const demands = [{ kind: 'jwt', roles: ['admin', 'staff'] }, { kind: 'forward-auth' }];
  const document = openapi({ '/a': { get: { 'x-gatefold': { servicePath: '/a', demands } } } });
  expect((await readManual('markdown', document)).text).toContain(
    "The gateway demands: a bearer token (JWT), one of the roles admin, staff; the auth service's consent",
  );
});

import { utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from '../../support/cleanup.js';
import { partsOf } from '../../support/multipart.js';
import { describeWith } from '../../support/needs.js';
import { binary, contentOf, documentOf, objectOf, serveServices, showing, string } from './set-up.js';

const components = { securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } } };
const shop = documentOf(
  {
    '/items': { get: {} },
    '/items/{id}': { put: { summary: 'Replace an item' }, get: { summary: 'Read an item' } },
    '/private': { get: { security: [{ bearer: [] }] } },
    '/scans': {
      post: { requestBody: contentOf('multipart/form-data', objectOf({ scan: binary, note: string })) },
    },
    '/import': { post: {} },
  },
  { components },
);
const stock = documentOf({ '/pallets': { get: {} } }, { components });
const photo = { name: 'a.png', mimeType: 'image/png', buffer: Buffer.from([1]) };

describeWith('chromium', 'a new user', () => {
  let hub;
  beforeAll(async () => {
    hub = await serveServices({ shop, stock });
  });

  test('saves with Enter', async () => {
    const { page, dialog, click } = await hub.open('shop', 'GET /items');
    await click('Save this request');
    await dialog.waitFor();
    await page.keyboard.press('Enter');
    await page.goto(`${hub.url}/doc.html#/shop/requests`);
    await page.getByRole('region', { name: 'Saved' }).getByRole('link').waitFor();
  });

  test('deletes one request with a double click, and can undo that', async () => {
    const { page, dialog, field, click } = await hub.open('shop', 'GET /items');
    for (const name of ['first', 'second']) {
      await click('Save this request');
      await field('Name', dialog).fill(name);
      await click('Save', dialog);
    }
    await page.goto(`${hub.url}/doc.html#/shop/requests`);
    const saved = page.getByRole('region', { name: 'Saved' });
    const names = () => saved.getByRole('link').allInnerTexts();
    await saved.getByRole('button', { name: 'Delete' }).first().dblclick();
    expect(await names()).toEqual([expect.stringContaining('first')]);
    await click('Undo');
    expect(await names()).toEqual([expect.stringContaining('second'), expect.stringContaining('first')]);
  });

  test('is told that a shared token does not reach a service that never asks for it', async () => {
    const { dialog, field, click, visit } = await hub.open('shop', 'GET /private');
    await click('Authorize');
    await field('Token', dialog).fill('secret');
    await field('Share with all', dialog).check();
    await click('Done');
    await visit('stock', 'GET /pallets');
    await click('Authorize');
    await showing(dialog, 'No operation of this document asks for this scheme');
    expect(await dialog.getByText('Shared by').count()).toBe(0);
  });

  test('is told that cookies go along, and copies a command that follows redirects as Send does', async () => {
    const { form } = await hub.open('shop', 'GET /items');
    await showing(form, 'Cookies that this browser holds');
    await form.getByRole('tab', { name: 'curl' }).click();
    await showing(form, `curl '${hub.url}/shop/items' -L`);
  });

  test('is told of a file that has changed since it was chosen', async () => {
    const { reply, field, click } = await hub.open('shop', 'POST /scans');
    const path = join(tempFolder({ 'scan.txt': 'one' }), 'scan.txt');
    utimesSync(path, 1e9, 1e9);
    await field('scan').setInputFiles(path);
    await click('Send');
    await reply.locator('.reply-verdict .badge').first().waitFor();
    writeFileSync(path, 'another');
    await click('Send');
    await showing(reply, 'scan.txt was changed or moved');
  });

  test('is asked for a file that was lost when the page was left', async () => {
    const { page, form, field, send } = await hub.open('shop', 'POST /scans');
    await field('scan').setInputFiles(photo);
    await page.reload();
    await showing(form, 'Left out of this request, so fill in: scan');
    await field('scan').setInputFiles(photo);
    expect(String((await send()).body)).toContain('filename="a.png"');
  });

  test('uploads a file where the document lists no body', async () => {
    const { field, click, send, errors } = await hub.open('shop', 'POST /import');
    expect((await send()).headers['content-type']).toBeUndefined();
    await field('Type of the body').selectOption('multipart/form-data');
    await click('Add a file');
    await field('Name of the file’s field').fill('sheet');
    await field('sheet').setInputFiles(photo);
    const { body, headers } = await send();
    expect(partsOf(body, headers['content-type'])).toMatchObject([{ name: 'sheet', fileName: 'a.png' }]);
    expect(errors).toEqual([]);
  });

  test('finds an operation by a curl command, whose credentials stay in the page', async () => {
    const { page, dialog, click } = await hub.open('shop', 'GET /items');
    const asked = [];
    page.on('request', (request) => asked.push(request.url()));
    await click(/^Search/);
    const command =
      "curl -H 'Authorization: Bearer hunter2' \\\n  -X PUT 'https://api.test/shop/items/7?key=hunter2'";
    await dialog.getByRole('combobox', { name: 'Search' }).fill(command);
    await page.keyboard.press('Enter');
    await page.getByRole('heading', { name: 'Replace an item', level: 1 }).waitFor();
    expect(asked.join()).not.toContain('hunter2');
  });
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { unzipSync } from 'fflate';
import { exportDocuments } from '../../src/features/export/export-documents.js';
import { servicesOf, wordPart } from '../export/exported.js';
import { startExportGateway } from '../export/gateway.js';
import { openapi } from '../openapi/documents.js';
import { openPage } from '../support/browser.js';
import { tempFolder } from '../support/cleanup.js';
import { describeWith } from '../support/needs.js';
import { documentOf, ref, returning, serveDocuments } from './reading/set-up.js';

async function openDialog(url, options) {
  const opened = await openPage(url, options);
  await opened.page
    .getByRole('button', { name: /^(Export|导出)/ })
    .first()
    .click();
  return { ...opened, dialog: opened.page.getByRole('dialog') };
}

async function download({ page, dialog }) {
  const [started] = await Promise.all([
    page.waitForEvent('download'),
    dialog.getByRole('button', { name: /^(Export|导出)$/ }).click(),
  ]);
  const file = join(tempFolder(), started.suggestedFilename());
  await started.saveAs(file);
  return file;
}

describeWith('chromium', 'the export dialog', () => {
  test('saves one page that opens offline, and says what it left out', async () => {
    const { url } = await startExportGateway();
    const opened = await openDialog(`${url}/doc.html`);
    await opened.dialog.getByLabel('Content').selectOption({ label: 'All services' });
    const file = await download(opened);
    await opened.dialog.getByText('Left out, for lack of a document: down').waitFor();

    const { page, context, errors } = opened;
    await context.setOffline(true);
    await page.goto(pathToFileURL(file).href);
    await page.getByRole('navigation').getByRole('link', { name: '商品列表' }).click();
    expect(await page.locator(':target .endpoint').textContent()).toBe(`GET ${url}/shop/items`);
    expect(errors).toEqual([]);
  });

  test("offers names that no other service can change, and shows the file's warnings", async () => {
    const schemas = { Item: { properties: { id: { type: 'integer', format: 'int64' } } } };
    const { url } = await serveDocuments({
      shop: documentOf({ '/items': { get: returning(ref('Item')) } }, schemas),
    });
    const opened = await openDialog(`${url}/doc.html#/shop`);
    await opened.dialog.getByRole('radio', { name: /^OpenAPI.*JSON/ }).check();
    await opened.dialog.getByRole('checkbox').check();
    const { components } = JSON.parse(readFileSync(await download(opened), 'utf8'));
    expect(Object.keys(components.schemas)).toEqual([expect.stringMatching(/^shop.+Item$/)]);
    await opened.dialog.getByText('The API has int64 integers').waitFor();
  });

  test("shows a long export's progress, cancels it, and saves Word in the reader's language", async () => {
    const { url } = await startExportGateway({ withLarge: true });
    const opened = await openDialog(`${url}/doc.html#/shop`, { locale: 'zh-CN' });
    const { page, dialog } = opened;
    await dialog.getByRole('radio', { name: /^Word/ }).check();
    await dialog.getByLabel('导出范围').selectOption('large');
    await dialog.getByRole('button', { name: '导出' }).click();
    await page.waitForFunction(() => document.querySelector('progress')?.value > 0);
    await dialog.getByRole('button', { name: '取消' }).click();

    await dialog.getByLabel('导出范围').selectOption('down');
    await dialog.getByRole('button', { name: '导出' }).click();
    expect(await dialog.getByRole('alert').textContent()).toContain('no document yet of down');

    await dialog.getByLabel('导出范围').selectOption('shop');
    const file = await download(opened);
    expect(file).toMatch(/shop\.docx$/);
    expect(wordPart(readFileSync(file), 'word/document.xml')).toMatch(/目录.*商品列表/s);
  }, 120_000);
});

describeWith('chromium', 'a Word export', () => {
  test('has only parts that a strict XML parser accepts', async () => {
    const description = '\0 ]]> & <a href="https://example.test/?a=1&b=<\'">link</a>\n\n1. \ud83d\n\n\tcode';
    const document = openapi({}, {}, { info: { title: '<订单>\u001b', description } });
    const { bytes } = await exportDocuments(servicesOf(document), { format: 'docx' });
    const parts = Object.keys(unzipSync(bytes)).map((name) => wordPart(bytes, name));
    const { page } = await openPage('about:blank');
    const faults = await page.evaluate(
      (texts) =>
        texts.map(
          (xml) =>
            new DOMParser().parseFromString(xml, 'text/xml').querySelector('parsererror')?.textContent ?? '',
        ),
      parts,
    );
    expect(faults).toEqual(Array(7).fill(''));
  });
});

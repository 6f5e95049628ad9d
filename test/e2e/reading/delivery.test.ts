import { request } from 'node:http';
import { gunzipSync } from 'node:zlib';
import { openPage } from '../../support/browser.js';
import { serve } from '../../support/http.js';
import { describeWith } from '../../support/needs.js';
import { documentOf, heading, serveDocuments, sidebar } from './set-up.js';

const shop = documentOf({
  '/items': { get: { summary: 'List items', description: 'All of **them**.', responses: {} } },
});
const gzip = { headers: { 'accept-encoding': 'gzip' } };

describeWith('chromium', 'how the portal is delivered', () => {
  let hub;
  beforeAll(async () => {
    hub = await serveDocuments({ shop });
  });

  /** A proxy that maps `/outer/` to the gateway's root, tells it nothing, and notes what it is asked for. */
  async function serveInFront() {
    const paths = [];
    const proxy = await serve((incoming, outgoing) => {
      const { url, method, headers } = incoming;
      paths.push(url);
      if (!url.startsWith('/outer/')) return outgoing.writeHead(404).end();
      const forwarded = request(
        hub.url + url.slice('/outer'.length),
        { method, headers, agent: false },
        (reply) => reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers)),
      );
      incoming.pipe(forwarded.on('error', () => outgoing.destroy()));
    });
    return { ...proxy, paths };
  }

  test('the first load is at most 60 KB gzipped, up to the list of operations', async () => {
    const proxy = await serveInFront();
    const { page } = await openPage(`${proxy.url}/outer/doc.html#/shop`);
    await sidebar(page).getByRole('link', { name: 'List items' }).waitFor();
    const files = proxy.paths.filter((path) => /\.(html|js|css|svg)$/.test(path));
    const replies = await Promise.all(files.map((path) => hub.call(path.slice('/outer'.length), gzip)));
    expect(files.filter((path) => path.endsWith('.js'))).not.toEqual([]);
    expect(replies.reduce((sum, { bytes }) => sum + bytes.length, 0)).toBeLessThanOrEqual(60_000);
  });

  test('under a sub-path that the gateway knows nothing of, nothing is asked for outside it', async () => {
    const proxy = await serveInFront();
    const { page, context, errors } = await openPage('about:blank');
    const asked = [];
    context.on('request', (each) => asked.push(each.url()));
    await page.goto(`${proxy.url}/outer/doc.html#/shop`);
    expect(await page.locator('.service-facts code').first().innerText()).toBe(`${proxy.url}/outer/shop`);
    const source = await context.request.get(
      await page.getByRole('link', { name: 'JSON' }).getAttribute('href'),
    );
    expect((await source.json()).servers[0].url).toBe('/outer/shop');

    await page.keyboard.press('Control+k');
    await page.getByRole('combobox', { name: 'Search' }).fill('items');
    await page.getByRole('option', { name: 'List items' }).click();
    await heading(page, 'List items').waitFor();
    await page.locator('.markdown strong').waitFor();
    const sent = page.waitForResponse(`${proxy.url}/outer/_gatefold/relay`);
    await page.getByRole('button', { name: 'Send', exact: true }).click();
    await sent;
    expect(asked.filter((url) => !url.startsWith(`${proxy.url}/outer/`))).toEqual([]);
    expect(errors).toEqual([]);
  });

  test('the policy stops inline scripts, inline styles and calls to another origin', async () => {
    const received = [];
    const other = await serve((incoming, outgoing) => received.push(incoming.url) && outgoing.end());
    const { page } = await hub.open();
    const stopped = await page.evaluate(async (url) => {
      const directives = new Set();
      const allStopped = new Promise((resolve) =>
        document.addEventListener('securitypolicyviolation', ({ effectiveDirective }) => {
          if (directives.add(effectiveDirective).size === 4) resolve();
        }),
      );
      const add = (tag, members) => document.body.append(Object.assign(document.createElement(tag), members));
      add('script', { textContent: 'document.title = "ran"' });
      add('style', { textContent: 'body { display: none }' });
      add('img', { src: url });
      await fetch(url).catch(() => {});
      await allStopped;
      return [...directives].sort();
    }, other.url);
    expect(stopped).toEqual(['connect-src', 'img-src', 'script-src-elem', 'style-src-elem']);
    expect(received).toEqual([]);
  });

  test('assets are compressed and cached for good, and the page is checked each time', async () => {
    const page = await hub.call('/doc.html');
    const script = /src="\.(\S+\.js)"/.exec(page.text)[1];
    const [plain, zipped] = [await hub.call(script), await hub.call(script, gzip)];
    expect(page.headers['cache-control']).toBe('no-cache');
    expect(zipped.headers).toMatchObject({
      'content-encoding': 'gzip',
      'content-type': expect.stringMatching(/javascript/),
    });
    expect(zipped.headers['cache-control']).toContain('immutable');
    expect(gunzipSync(zipped.bytes).equals(plain.bytes)).toBe(true);
  });

  test.each(['gone-1234.js', '..%2F..%2Fdoc.html'])('there is no asset %s', async (name) => {
    const { status, headers } = await hub.call(`/_gatefold/assets/${name}`, gzip);
    expect([400, 404]).toContain(status);
    expect(headers['content-encoding']).toBeUndefined();
    expect(headers['cache-control'] ?? '').not.toContain('immutable');
  });
});

import { buffer } from 'node:stream/consumers';
import { openPage } from '../../support/browser.js';
import { startGateway, withRoutes } from '../../support/gateway.js';
import { serve } from '../../support/http.js';
import { until } from '../../support/until.js';

export const string = { type: 'string' };
export const binary = { type: 'string', format: 'binary' };
export const objectOf = (properties) => ({ type: 'object', properties });
export const contentOf = (mediaType, schema, rest = {}) => ({
  content: { [mediaType]: { schema, ...rest } },
});

export const documentOf = (paths, rest = {}) => ({
  openapi: '3.0.3',
  info: { title: 'Test', version: '1' },
  paths,
  ...rest,
});

/** An answer for `serveServices`. */
export const answering =
  (headers, body, status = 200) =>
  (response) =>
    response.writeHead(status, headers).end(body);
export const answeringJson = (body) =>
  answering({ 'content-type': 'application/json' }, typeof body === 'string' ? body : JSON.stringify(body));

/**
 * A gateway with a route `/ID/**` to a service of its own for each document. A service keeps what it
 * receives, and answers a path with the function in `answers`, or else with `{}`. `routes` makes others from
 * the services' URLs; they come first, and replace one of the same id.
 */
export async function serveServices(documents, { answers = {}, config = {}, routes = () => [] } = {}) {
  const received = [];
  const urls = {};
  for (const [id, document] of Object.entries(documents)) {
    const service = await serve(async (request, response) => {
      const { method, url, headers } = request;
      if (url === '/v3/api-docs') return answeringJson(document)(response);
      // The gateway's own questions, about documents and addresses, are not the form's.
      if (headers['user-agent'] === 'Gatefold' || /api-docs|swagger|openapi/.test(url))
        return response.writeHead(404).end();
      const seen = { service: id, method, url, headers, body: await buffer(request) };
      received.push(seen);
      (answers[url.split('?')[0]] ?? answeringJson({}))(response, seen);
    });
    urls[id] = service.url;
  }
  const given = routes(urls);
  const usual = Object.entries(urls)
    .filter(([id]) => !given.some((route) => route.id === id))
    .map(([id, uri]) => ({ id, uri, predicates: [`Path=/${id}/**`], filters: ['StripPrefix=1'] }));
  const gateway = await startGateway({ ...withRoutes([...given, ...usual]), ...config });
  const link = (service, key) => `#/${service}/operation/${encodeURIComponent(key)}`;

  /** Opens an operation in a new browser profile. */
  async function open(service, key, { root = gateway.url, ...options } = {}) {
    const opened = await openPage(`${root}/doc.html${link(service, key)}`, options);
    const { page } = opened;
    const form = page.getByRole('form', { name: /^(Request|请求)$/ });
    const reply = page.getByRole('region', { name: /^(Reply|响应)$/ });
    const click = (name, within = page) => within.getByRole('button', { name, exact: true }).click();
    return {
      ...opened,
      form,
      reply,
      click,
      dialog: page.getByRole('dialog'),
      field: (label, within = form) => within.getByLabel(label, { exact: true }),

      /** By keys, since Playwright's `fill` leaves an empty line in the editor in Firefox. */
      async typeBody(text) {
        const editor = form.getByLabel('Request body', { exact: true });
        // Firefox may place the caret only after the first keys have come.
        await until(async () => {
          await editor.press('ControlOrMeta+a');
          await editor.press('Delete');
          return (await editor.textContent()) === '';
        });
        await page.keyboard.type(text);
      },

      async visit(otherService, otherKey) {
        const earlier = await page.locator('main').elementHandle();
        await page.evaluate((hash) => (location.hash = hash), link(otherService, otherKey));
        await earlier.waitForElementState('hidden');
        await form.waitFor();
      },

      /** Gives what the service received, once the page shows the reply's status. */
      async send(button = 'Send') {
        const count = received.length;
        await click(button, form);
        await until(() => received.length > count);
        await reply.locator('.reply-verdict .badge').first().waitFor();
        return received[count];
      },
    };
  }
  return { ...gateway, received, open };
}

export const showing = (locator, text) => locator.getByText(text).first().waitFor();

/** The name and bytes of the file that `action` makes the browser save. */
export async function downloadBy(page, action) {
  const [download] = await Promise.all([page.waitForEvent('download'), action()]);
  return { name: download.suggestedFilename(), bytes: await buffer(await download.createReadStream()) };
}

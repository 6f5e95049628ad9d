import { openPage } from '../../support/browser.js';
import { startGateway, withRoutes } from '../../support/gateway.js';
import { serve } from '../../support/http.js';
import { until } from '../../support/until.js';

export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
export const json = (schema) => ({ content: { 'application/json': { schema } } });
export const returning = (schema) => ({ responses: { 200: { description: 'Done', ...json(schema) } } });

export const documentOf = (paths, schemas = {}, rest = {}) => ({
  openapi: '3.0.3',
  info: { title: 'Test API', version: '1.0' },
  paths,
  components: { schemas },
  ...rest,
});

/**
 * A gateway with a route `/ID/**` for each of `documents`, which a loopback service serves as they are at
 * the time of asking. One that is `undefined` answers 503.
 */
export async function serveDocuments(documents, { routes = [], properties } = {}) {
  const service = await serve((request, response) => {
    const [, id, ...rest] = request.url.split('/');
    const document = documents[id];
    if (document === undefined) return response.writeHead(503).end();
    if (rest.join('/') !== 'v3/api-docs') return response.writeHead(404).end();
    const isText = typeof document === 'string' || Buffer.isBuffer(document);
    response.writeHead(200, { 'content-type': 'application/json' });
    response.end(isText ? document : JSON.stringify(document));
  });
  const own = Object.keys(documents).map((id) => ({
    id,
    uri: service.url,
    predicates: [`Path=/${id}/**`],
    filters: ['StripPrefix=1', `PrefixPath=/${id}`],
  }));
  const gateway = await startGateway(withRoutes([...routes, ...own]), { properties });
  await gateway.call('/_gatefold/services?refresh=true');
  return { ...gateway, open: (hash = '', options) => openPage(`${gateway.url}/doc.html${hash}`, options) };
}

export const heading = (page, name) => page.getByRole('heading', { level: 1, name, exact: true });
export const sidebar = (page) => page.getByRole('navigation', { name: 'Navigation' });
export const card = (page, name) =>
  page.locator('.service-card', { has: page.getByRole('heading', { name }) });
export const reference = (page) => page.locator('.reference');

/** The rows of the fields with this name, at any depth. */
export const field = (page, name) => page.locator(`.field:has(> .field-head .field-name:text-is("${name}"))`);

/** Waits until the elements read as expected, however their texts are spaced. */
export const untilTexts = (locator, expected) =>
  until(async () => {
    expect((await locator.allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim())).toEqual(expected);
  });

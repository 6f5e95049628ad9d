import { startGateway, withRoutes } from '../support/gateway.js';
import { call } from '../support/http.js';

/** A route on `/id/**` that strips its prefix, unless `fields` say otherwise. */
export const route = (id, { url }, fields = {}) => ({
  id,
  uri: url,
  predicates: [`Path=/${id}/**`],
  filters: ['StripPrefix=1'],
  ...fields,
});

/** Starts a gateway that fetches documents only when it is asked for them. */
export async function startHub(routes, config = {}, options = {}) {
  const quiet = { 'gatefold.docs.refresh-interval': 0, 'gatefold.history.enabled': false };
  const gateway = await startGateway({ ...withRoutes(routes), ...quiet, ...config }, options);
  const list = async (request) => (await gateway.call('/_gatefold/services?refresh=true', request)).json;
  const entry = async (id) => (await list()).find((each) => each.id === id);
  const document = async (id) =>
    (await gateway.call(`/_gatefold/document?refresh=true&service=${encodeURIComponent(id)}`)).json;
  const addresses = async (id) =>
    operationsOf(await document(id)).map(({ method, url }) => `${method} ${url}`);
  return { ...gateway, list, entry, document, addresses };
}

/** Each operation, with the URL that any OpenAPI client would make of the document. */
export function operationsOf(document) {
  const base = (document.basePath ?? document.servers[0].url).replace(/\/$/, '');
  return Object.entries(document.paths).flatMap(([key, item]) =>
    Object.entries(item)
      .filter(([, operation]) => operation['x-gatefold'])
      .map(([method, operation]) => ({
        method: method.toUpperCase(),
        url: base + key,
        summary: operation.summary,
        ...operation['x-gatefold'],
      })),
  );
}

export const filled = (template) => encodeURI(template.replace(/#.*/, '').replace(/\{\w+\}/g, '42'));

/** Calls an operation at the URL that its document advertises. */
export const send = (origin, { method, url }, request) => call(origin, filled(url), { method, ...request });

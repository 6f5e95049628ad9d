import { buffer } from 'node:stream/consumers';
import { startGateway } from '../../support/gateway.js';
import { serve } from '../../support/http.js';

const ok = { responses: { 200: { description: 'OK' } } };

export const documentOf = (title, paths = ['/items']) => ({
  openapi: '3.0.3',
  info: { title, version: '1' },
  paths: Object.fromEntries(
    paths.map((path) => [
      path,
      { get: { ...ok, summary: `Read ${title}` }, post: { ...ok, summary: `Write ${title}` } },
    ]),
  ),
});

/** A route as `/actuator/gateway/routedefinitions` gives it. */
export const definition = (id, pattern = `/${id}/**`, filters = [['StripPrefix', '1']]) => ({
  id,
  uri: `lb://${id}`,
  order: 0,
  metadata: {},
  predicates: [{ name: 'Path', args: { _genkey_0: pattern } }],
  filters: filters.map(([name, ...values]) => ({
    name,
    args: Object.fromEntries(values.map((value, index) => [`_genkey_${index}`, value])),
  })),
});

export const definitionsPath = '/actuator/gateway/routedefinitions';

/**
 * Stands for a team's gateway and all that is behind it. A path in `pages` gives that JSON, or what that function
 * writes. A call with `marked` in its URL is kept in `calls` and echoed, whatever its path. All else is 404.
 */
export async function serveTeamGateway(pages, { token, port } = {}) {
  const [requests, calls] = [[], []];
  const server = await serve(async (request, response) => {
    const { method, url, headers } = request;
    const seen = { method, url, headers, body: String(await buffer(request)) };
    const sendJson = (value) =>
      response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(value));
    const isCall = url.includes('marked');
    (isCall ? calls : requests).push(seen);
    if (token && headers.authorization !== token) return response.writeHead(401).end();
    const page = pages[url.split('?')[0]];
    if (typeof page === 'function') return page(response, seen);
    if (page ?? isCall) sendJson(page ?? seen);
    else response.writeHead(404).end();
  }, port);
  return { ...server, pages, requests, calls };
}

export const relayThrough =
  (call, root = '') =>
  async (method, url, { headers = {}, body } = {}) => {
    const relayHeaders = { 'x-relay-method': method, 'x-relay-url': url, ...headers };
    const reply = await call(`${root}/_gatefold/relay`, { method: 'POST', headers: relayHeaders, body });
    return Object.assign(reply, { relayed: Number(reply.headers['x-relay-status']) || undefined });
  };

export async function startHubBeside({ url }, config = {}, options = {}) {
  const hub = await startGateway({ 'gatefold.hub.gateway': url, ...config }, options);
  const list = async (request) => (await hub.call('/_gatefold/services?refresh=true', request)).json;
  const statuses = async () => Object.fromEntries((await list()).map(({ name, status }) => [name, status]));
  const addresses = async (service) =>
    (await hub.call(`/_gatefold/search?q=read&service=${encodeURIComponent(service)}`)).json.map(
      ({ path }) => path,
    );
  return { ...hub, list, statuses, addresses, relay: relayThrough(hub.call) };
}

// Each of 22f7477.json and 575f56d.json holds what that commit stored, in a data folder, in Redis and in a browser:
//
// 1. A gateway with `routesAt(1)` saw `pagesAt(1)`, and a reader opened its front page.
// 2. It started again with `routesAt(2)` and saw `pagesAt(2)`. A route `added` was saved through the actuator, and a
//    client called /shop/items three times. The reader marked `shop` as seen, and saved a request as "My items".
// 3. With 575f56d, which has hub mode, a hub then read the list of the same server. `hub` has its data.
//
// `port` is the one that the server had.

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from '../../support/cleanup.js';
import { serve } from '../../support/http.js';
import { startRedis } from '../../support/redis.js';
import { shop } from '../history/set-up.js';

export const storedBy = (commit) =>
  JSON.parse(readFileSync(new URL(`${commit}.json`, import.meta.url), 'utf8'));

export const pagesAt = (release) => ({
  '/swagger-resources': [{ name: 'listed', url: '/listed/v3/api-docs' }],
  '/listed/v3/api-docs': shop('items'),
  '/shop/v3/api-docs': [shop('items', 'carts'), shop('items'), shop('items', 'orders')][release - 1],
  '/gated/v3/api-docs': release < 3 ? shop('items') : shop('items', 'orders'),
});

export const routesAt = (release, uri) =>
  ['shop', 'gated'].map((id) => ({
    id,
    uri,
    predicates: [`Path=/${id}/**`, ...(id === 'gated' && release > 1 ? ['Header=X-Gate, s3same'] : [])],
    filters: ['StripPrefix=1', `PrefixPath=/${id}`],
  }));

export const common = {
  'gatefold.docs.refresh-interval': 0,
  'gatefold.docs.services.added.hidden': true,
};

const decoded = (values) => Object.entries(values).map(([key, value]) => [key, Buffer.from(value, 'base64')]);

/** Each puts values into a new store, and gives the options of a gateway that uses it. */
export const restore = {
  files(values) {
    const folder = tempFolder();
    mkdirSync(join(folder, 'data'));
    for (const [name, bytes] of decoded(values)) writeFileSync(join(folder, 'data', name), bytes);
    return { folder };
  },
  async redis(values) {
    const { client, properties } = await startRedis();
    await client.mset(...decoded(values).flat());
    return { properties: { ...properties, 'gatefold.store': 'redis' } };
  },
};

/** The values, with another URL for the server. */
export const movedTo = (url, port, values) =>
  Object.fromEntries(
    decoded(values).map(([key, bytes]) => [
      key,
      Buffer.from(bytes.toString('latin1').replaceAll(`http://127.0.0.1:${port}`, url), 'latin1').toString(
        'base64',
      ),
    ]),
  );

/** Answers from `pages`, and with 503 while there are none. */
export async function servePages(pages) {
  const server = await serve(({ url }, response) => {
    const page = url === '/shop/items' ? {} : server.pages?.[url];
    response.writeHead(page ? 200 : server.pages ? 404 : 503, { 'content-type': 'application/json' });
    response.end(JSON.stringify(page));
  });
  return Object.assign(server, { pages });
}

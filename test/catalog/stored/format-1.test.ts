import { readFileSync } from 'node:fs';
import { serve } from '../../support/http.js';
import { describeWith } from '../../support/needs.js';
import { startHub } from '../hub.js';
import { restore } from './releases.js';
import { pagesAt, routesTo } from './services.js';

const stored = JSON.parse(readFileSync(new URL('format-1.json', import.meta.url), 'utf8'));

function opensWhole({ replies, values }, restoreStore) {
  test('opens whole, raises no alarm, and goes on', async () => {
    let pages;
    const service = await serve(({ url }, response) =>
      response.writeHead(!pages ? 503 : pages[url] ? 200 : 404).end(JSON.stringify(pages?.[url])),
    );
    const { folder, properties } = await restoreStore(values);
    const config = {
      'gatefold.history.enabled': true,
      'gatefold.docs.exclude-paths': ['/error'],
      ...properties,
    };
    const hub = await startHub(routesTo(service.url), config, { folder });
    const get = async (path) => (await hub.call(`/_gatefold/${path}`)).json;

    async function expectAsStored(status) {
      expect(await hub.list()).toMatchObject(Object.keys(replies).map((id) => ({ id, status })));
      for (const [id, { versions, changes }] of Object.entries(replies)) {
        expect(await get(`history?service=${id}`)).toEqual({ enabled: true, versions });
        expect((await get(`history/changes?service=${id}&from=1&to=2`)).changes).toEqual(changes);
      }
      expect(await hub.addresses('single')).toEqual(['GET /single/items', 'GET /single/carts']);
      expect(await hub.addresses('plain')).toEqual(['GET /plain/items']);
    }
    await expectAsStored('stale');
    pages = pagesAt(2);
    await expectAsStored('up');

    pages = { ...pagesAt(3), '/keyed/v2/api-docs': pagesAt(2)['/single/v2/api-docs?group=store'] };
    await hub.list();
    expect((await get('history?service=single')).versions[0]).toMatchObject({ number: 3, breaking: 1 });
    // The header that its route requires has become a parameter, which is no change to the service.
    expect((await get('history/changes?service=keyed&from=1&to=2')).changes).toMatchObject([
      { code: 'operation-added' },
    ]);
  });
}

describe('a data folder in format 1', () => opensWhole(stored.files, restore.files));

describeWith('redis', 'a Redis in format 1', () => opensWhole(stored.redis, restore.redis));

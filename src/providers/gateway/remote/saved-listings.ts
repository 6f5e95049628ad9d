import type { Store } from '../../../store/store.js';
import type { Listing } from './route-sources.js';

/** With these, a hub that starts while the gateway is down still shows the stored documents. */
export interface SavedListings {
  gateway: string;
  listings: Listing[];
}

const key = 'hub-routes';
const version = 2;

export async function loadListings(store: Pick<Store, 'get'>): Promise<SavedListings | undefined> {
  const text = (await store.get(key))?.toString() ?? '{}';
  const saved = JSON.parse(text) as { version?: number; found?: SavedListings };
  return saved.version === version ? saved.found : undefined;
}

export const saveListings = (store: Pick<Store, 'set'>, found: SavedListings): Promise<void> =>
  store.set(key, Buffer.from(JSON.stringify({ version, found })));

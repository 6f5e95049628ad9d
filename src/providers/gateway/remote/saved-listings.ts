import type { RouteDefinition } from '../../../config/route-definition.js';
import type { Store } from '../../../store/store.js';
import type { GatewayDocument } from './document-list.js';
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
  const saved = JSON.parse(text) as { version?: number; found?: SavedListings & FoundInVersion1 };
  if (saved.version === 1 && saved.found) return fromVersion1(saved.found);
  return saved.version === version ? saved.found : undefined;
}

export const saveListings = (store: Pick<Store, 'set'>, found: SavedListings): Promise<void> =>
  store.set(key, Buffer.from(JSON.stringify({ version, found })));

interface FoundInVersion1 {
  gateway: string;
  source: string;
  routes: RouteDefinition[];
  listed: GatewayDocument[];
}

/** Version 1 has one source. For a list, it also has routes that were assumed from the documents' URLs. */
function fromVersion1({ gateway, source, routes, listed }: FoundInVersion1): SavedListings {
  if (!routes.some(({ metadata }) => metadata.assumed)) return { gateway, listings: [{ source, routes }] };
  const rewritten = routes
    .filter(({ id }) => id.endsWith('-document'))
    .map(({ predicates }) => predicates[0]?.args._genkey_0);
  const documents = listed.map((document) =>
    rewritten.includes(document.url) ? { ...document, isAlsoBelowName: true } : document,
  );
  return { gateway, listings: documents.length > 0 ? [{ source, documents }] : [] };
}

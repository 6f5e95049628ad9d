import { LRUCache } from 'lru-cache';
import { defaultEnvironment, serviceKey } from '../store/keys.js';
import type { Store } from '../store/store.js';
import { apiRoutes, copiesIn, hubRoutes, savedCopies, versionDocument, versions } from './older-values.js';

/** Keys that are as they were, and whose older values are converted at each read. */
const inPlace = new Map([
  ['api-routes', apiRoutes],
  ['hub-routes', hubRoutes],
]);

/** Earlier releases had the same keys, without the environment. */
const movedKey = new RegExp(`^([^@]+)@${defaultEnvironment}/(.*)$`, 's');

/**
 * Shows what earlier releases stored in today's form, so that no other code needs to know of them. A store cannot
 * list its keys, so each entry is moved when it is first used.
 */
export function withMigration(store: Store): Store {
  const moved = new LRUCache<string, true>({ max: 20_000 });

  async function converted(kind: string, id: string, bytes: Buffer): Promise<Buffer> {
    if (kind === 'history/documents') return versionDocument(bytes);
    if (kind === 'history/versions')
      return versions(bytes, id, (service) => store.get(`documents/${service}`));
    if (kind !== 'documents') return bytes;
    // The versions are converted with the help of these copies, which the next check replaces.
    for (const copy of copiesIn(bytes, id)) await get(serviceKey('history/versions', copy.id));
    return savedCopies(bytes, id);
  }

  /** Gives the value if it could not be moved, as on a full disk. The next use tries again. */
  async function move(key: string): Promise<Buffer | undefined> {
    const [, kind, id = ''] = movedKey.exec(key) ?? [];
    if (kind === undefined || moved.get(key)) return undefined;
    const older = await store.get(`${kind}/${id}`);
    const value = older && (await converted(kind, id, older));
    try {
      if (value) await store.update(key, (current) => (current ? undefined : value));
      if (value) await store.delete(`${kind}/${id}`);
    } catch {
      return value;
    }
    moved.set(key, true);
    return undefined;
  }

  const current = (key: string, bytes: Buffer | undefined): Buffer | undefined =>
    bytes && (inPlace.get(key)?.(bytes) ?? bytes);

  async function get(key: string): Promise<Buffer | undefined> {
    const unmoved = await move(key);
    return current(key, await store.get(key)) ?? unmoved;
  }

  return {
    get,
    set: (key, value) => store.set(key, value),
    async update(key, change) {
      const unmoved = await move(key);
      await store.update(key, (bytes) => change(current(key, bytes) ?? unmoved));
    },
    async delete(key) {
      await move(key);
      await store.delete(key);
    },
    health: () => store.health(),
    integrity: store.integrity,
  };
}

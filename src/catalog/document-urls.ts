import { isUnder, percentDecode } from '../proxy/request-path.js';
import type { CatalogContext } from './context.js';
import { likeliestUrl } from './fetching/places.js';
import { isHubPath } from './hub-paths.js';
import { below, splitUrl } from './prefix.js';
import type { Source } from './selection/source.js';

/**
 * Where readers expect a document, counted from the hub's root; empty if it is not on a route. A stale copy
 * may have been found on a route that has since moved.
 */
export function wantedUrl(foundAt: string | undefined, source: Source, context: CatalogContext): string {
  if (source.listedUrl !== undefined) return source.listedUrl;
  if ((source.settings.file ?? source.settings.url) !== undefined) return '';
  const isCurrent =
    foundAt !== undefined && source.mounts.some(({ prefix }) => isUnder(splitUrl(foundAt)[0], prefix));
  return below(isCurrent ? foundAt : (likeliestUrl(source, context) ?? ''), context.settings.server.basePath);
}

/** An escaped slash is not a slash, so it stays escaped. */
const pathKey = (path: string): string =>
  path.includes('%') ? percentDecode(path.replace(/%(2f|25)/gi, '%25$1')) : path;

/** To springfox, no group is the group `default`. */
function queryKey(query: string): string {
  const parameters = new URLSearchParams(query);
  if (parameters.get('group') === 'default') parameters.delete('group');
  parameters.sort();
  return parameters.toString();
}

/** Gives each entry a URL of its own, and finds the entry for a request. */
export class DocumentUrls {
  readonly #urls = new Map<string, string>();
  readonly #ids = new Map<string, Map<string, string>>();

  /** An entry gets a path of the hub's if it has no URL on a route, or if an earlier entry has the same. */
  constructor(entries: readonly { id: string; url: string }[]) {
    for (const { id, url } of entries) {
      const ownUrl = `/_gatefold/documents/${encodeURIComponent(Buffer.from(id).toString())}`;
      const [path, query] = splitUrl(url);
      const isFree = url !== '' && !isHubPath(path) && this.idAt(path, query) === undefined;
      this.#urls.set(id, isFree ? url : ownUrl);
      if (isFree) this.#add(id, url);
      this.#add(id, ownUrl);
    }
  }

  of(id: string): string {
    return this.#urls.get(id) ?? '';
  }

  idAt(path: string, query: string): string | undefined {
    return this.#ids.get(pathKey(path))?.get(queryKey(query));
  }

  #add(id: string, url: string): void {
    const [path, query] = splitUrl(url);
    const byQuery = this.#ids.get(pathKey(path)) ?? new Map<string, string>();
    this.#ids.set(pathKey(path), byQuery.set(queryKey(query), id));
  }
}

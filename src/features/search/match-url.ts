import type { PastedRequest } from '../../core/pasted-request.js';
import { OperationIndex } from '../../openapi/operation-index.js';
import { itemAt, type SearchIndex } from './search-index.js';

/** How many leading segments may belong to a base path or to a proxy in front. */
const mostOuterSegments = 3;

function decoded(path: string): string {
  try {
    return decodeURI(path);
  } catch {
    return path;
  }
}

export const pathStartOf = (template: string): string =>
  decoded(/\/[^{]*/.exec(template)?.[0] ?? '').replace(/\/$/, '');

/** Those whose path, as far as its first variable, is in the pasted one: a cheap way to rule out nearly all. */
function likelyOperations(
  index: SearchIndex,
  pasted: string,
): { item: number; method: string; origin?: string; path: string }[] {
  const likely = [];
  for (let item = 0; item < index.pathStarts.length; item++) {
    if (!pasted.includes(index.pathStarts[item]!)) continue;
    const { method = '', origin, path = '', template = path } = itemAt(index, item);
    likely.push({ item, method, origin, path: template });
  }
  return likely;
}

/** The operations that take the request. One that fits with fewer segments taken off the front has a lower rank. */
export function matchUrl(
  index: SearchIndex,
  { method, host, path }: PastedRequest,
): { item: number; rank: number }[] {
  const likely = likelyOperations(index, decoded(path)).filter((each) => !method || each.method === method);
  if (likely.length === 0) return [];
  const operations = new OperationIndex(likely);
  // The pasted host comes first, then the gateway, whose names are not known here, and then other hosts.
  const hostRank = (own?: string): number =>
    !host || own?.endsWith(`//${host}`) ? 0 : (own ? 2 : 1) * (mostOuterSegments + 1);
  const segments = path.split('/').slice(1);
  for (let outer = 0; outer <= mostOuterSegments && outer < segments.length; outer++) {
    const inner = `/${segments.slice(outer).join('/')}`;
    const found = [...operations.at(inner), ...(inner.endsWith('/') ? operations.at(inner.slice(0, -1)) : [])]
      // The end of any URL would fit `/{id}`.
      .filter(({ operation }) => outer === 0 || /^\/[^{]/.test(operation.path));
    if (found.length > 0)
      return found.map(({ operation: { item, origin: own } }, at) => ({
        item,
        rank: hostRank(own) + outer + at / found.length,
      }));
  }
  return [];
}

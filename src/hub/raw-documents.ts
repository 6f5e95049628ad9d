import type { Audiences } from '../catalog/audiences.js';
import type { View } from '../catalog/view.js';
import type { Settings } from '../config/settings.js';
import { hasLogin } from '../config/settings/docs.js';
import { canonicalPath, spellingsOf } from '../core/paths.js';
import type { Exchange } from '../proxy/exchange.js';
import { GatewayError } from '../proxy/gateway-error.js';
import { finalReply, type Reply } from '../proxy/reply.js';
import type { GlobalFilter, Next } from '../routing/filter.js';
import { docsPathTest, usualDocumentPath } from './docs-paths.js';
import type { DocumentPlaces } from './document-places.js';
import { anonymous, requireReader } from './sign-in/reader.js';

interface Parts {
  places(this: void): DocumentPlaces;
  audiences: Audiences;
}

/**
 * Guards every place at which the catalog has found a document, by any route and in any spelling. It needs the
 * login, and a reader from whom anything is hidden gets it only from the hub. These go with `docsFilters`.
 */
export function rawDocumentFilters({ docs, server }: Settings, { places, audiences }: Parts): GlobalFilter[] {
  const needsLogin = hasLogin(docs);
  const excludes = [docs, ...Object.values(docs.services)].some(
    ({ excludePaths }) => excludePaths.length > 0,
  );
  if (!needsLogin && !excludes && Object.keys(docs.audiences).length === 0) return [];
  const isDocsPath = docsPathTest(docs);

  /** A link with a parameter of its own, such as one against caches, still leads to the document. */
  function toHub(exchange: Exchange, view: View): Reply {
    const [group] = exchange.queryValues('group');
    const path = canonicalPath(exchange.originalPath).slice(server.basePath.length);
    const id = view.idAt(path, group === undefined ? '' : `?group=${encodeURIComponent(group)}`);
    const url = id === undefined ? undefined : view.entry(id)?.url;
    if (url !== undefined)
      return finalReply(302, { Location: exchange.client.prefix + server.basePath + url });
    throw new GatewayError(403, 'This documentation is served only by the hub. See /_gatefold/services');
  }

  async function guard(exchange: Exchange, next: Next): Promise<Reply> {
    const spellings = [exchange.path, exchange.originalPath].flatMap(spellingsOf);
    const isFound = places().has(spellings, exchange);
    if (!isFound && !spellings.some(isDocsPath)) return next(exchange);

    const reader = needsLogin ? await requireReader(exchange) : anonymous;
    const isDocument = isFound || spellings.some((spelling) => usualDocumentPath.test(spelling));
    const isHidden = !audiences.seesAll(reader) || (excludes && isDocument && places().hasHidden(exchange));
    const reply = isHidden ? toHub(exchange, audiences.of(reader).view) : await next(exchange);
    // Or else a cache, the route's own included, would hand it to the next caller.
    if (needsLogin || isHidden) reply.headers.set('Cache-Control', 'private, no-store');
    return reply;
  }

  return [{ name: 'DocsGuard', order: Number.MAX_SAFE_INTEGER, around: guard }];
}

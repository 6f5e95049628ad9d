import type { Audiences } from '../catalog/audiences.js';
import type { View } from '../catalog/view.js';
import type { Settings } from '../config/settings.js';
import { hasLogin } from '../config/settings/docs.js';
import { canonicalPath, spellingsOf } from '../core/paths.js';
import type { Exchange } from '../gateway/proxy/exchange.js';
import { GatewayError } from '../gateway/proxy/gateway-error.js';
import { finalReply, type Reply } from '../gateway/proxy/reply.js';
import type { GlobalFilter, Next } from '../gateway/routing/filter.js';
import { docsPathTest, guardedPatterns, usualDocumentPath } from './docs-paths.js';
import type { DocumentPlaces } from './document-places.js';
import { anonymous, requireReader } from './sign-in/reader.js';

/** What a running catalog knows. `gatefold explain` has none. */
interface Found {
  places(this: void): DocumentPlaces;
  audiences: Audiences;
}

/**
 * Keeps a service's own documentation, reached through an ordinary route, as closed as the hub is: it needs the
 * login, and a reader from whom anything is hidden gets it only from the hub. The guard runs first, on the path as the
 * client wrote it, and last, on the path as the route's filters have left it.
 */
export function docsGuard({ docs, server }: Settings, found?: Found): GlobalFilter[] {
  const needsLogin = hasLogin(docs) || !docs.enabled;
  const excludes = [docs, ...Object.values(docs.services)].some(
    ({ excludePaths }) => excludePaths.length > 0,
  );
  const hides = excludes || Object.keys(docs.audiences).length > 0;
  if (!needsLogin && !(hides && found)) return [];
  const isDocsPath = docsPathTest(docs);
  const included = guardedPatterns(docs, []);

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

  async function guard(exchange: Exchange, next: Next, known?: Found): Promise<Reply> {
    const spellings = [...new Set([exchange.path, exchange.originalPath])].flatMap(spellingsOf);
    const isFound = known?.places().has(spellings, exchange) ?? false;
    const isDocs = isFound || spellings.some(isDocsPath);
    if (!isDocs && !included.some((pattern) => spellings.some((each) => pattern.test(each))))
      return next(exchange);
    if (isDocs && !docs.enabled) throw new GatewayError(404, 'The documentation is turned off');

    const reader = needsLogin ? await requireReader(exchange) : anonymous;
    const isDocument = isFound || spellings.some((spelling) => usualDocumentPath.test(spelling));
    const isHidden =
      known &&
      isDocs &&
      (!known.audiences.seesAll(reader) || (excludes && isDocument && known.places().hasHidden(exchange)));
    const reply = isHidden ? toHub(exchange, known.audiences.of(reader)) : await next(exchange);
    // Or else a cache, the route's own included, would hand it to the next caller.
    if (needsLogin || isHidden) reply.headers.set('Cache-Control', 'private, no-store');
    return reply;
  }

  return [
    { name: 'DocsGuard', order: Number.MIN_SAFE_INTEGER, around: (exchange, next) => guard(exchange, next) },
    {
      name: 'DocsGuard',
      order: Number.MAX_SAFE_INTEGER,
      around: (exchange, next) => guard(exchange, next, found),
    },
  ];
}

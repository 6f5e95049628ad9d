import { z } from 'zod';
import { asPrefix, below, escapeUrl } from '../../catalog/prefix.js';
import type { RouteDefinition } from '../../config/route-definition.js';
import type { ListedDocument } from '../../config/settings/foreign-docs.js';
import type { HubSettings } from '../../config/settings/hub.js';
import { shortcut } from '../../config/settings/short-routes.js';
import { hasDotSegment, isUnder, percentDecode } from '../../proxy/request-path.js';
import { prefixRoute } from './prefix-routes.js';

const text = z.string().optional().catch(undefined);
const rows = z.array(z.object({ name: text, url: text, location: text, contextPath: text }));
const listing = z.union([rows, z.object({ urls: rows }).transform(({ urls }) => urls)]);

/** Where a document's own path begins, after the prefix of its service. */
const documentStart =
  /\/(v[23]\/api-docs|api-docs|api-json|swagger|(q\/)?openapi|docs?|documentation)(?=[/.?]|$)/;
/** springdoc's usual route for a gateway, and also the path of one group of a single service. */
const namedDocument = /^\/v3\/api-docs(\/[^/?]+)$/;

/** The documents in springfox's `/swagger-resources` or springdoc's `swagger-config`; nothing for another value. */
export function listedIn(reply: unknown): ListedDocument[] | undefined {
  const documents = new Map<string, ListedDocument>();
  const { data } = listing.safeParse(reply);
  for (const { name, location, url = location, contextPath } of data ?? []) {
    // Springfox 3 lists each name twice, the Swagger 2 document first.
    if (!url || documents.has(name || url)) continue;
    documents.set(name || url, { name: name || url, url, contextPath, order: 0 });
  }
  // A gateway with springfox and no list of services names only its own, empty, document.
  const isOwn = ({ name, url }: ListedDocument): boolean =>
    name === 'default' && /^\/v[23]\/api-docs$/.test(url);
  return data && [...documents.values()].filter((document) => !isOwn(document));
}

/** A listed URL as a path below the gateway's base path, or nothing if it leads elsewhere. */
export function pathOnGateway(url: string, { gateway, origin, publicUrl }: HubSettings): string | undefined {
  const isAbsolute = /^(\w+:|\/\/)/.test(url);
  const root = isAbsolute ? [gateway, publicUrl ?? gateway].find((each) => url.startsWith(`${each}/`)) : '';
  if (root === undefined) return undefined;
  const path = escapeUrl(url.slice(root.length).replace(/^\.?\/*/, '/'));
  if (hasDotSegment(path)) return undefined;
  return isAbsolute ? path : below(path, gateway.slice(origin.length));
}

/**
 * Routes for documents that are known only by their paths on the gateway. `isMissing` says whether the gateway
 * answers a path with 404.
 */
export async function routesOfDocuments(
  documents: readonly ListedDocument[],
  file: string,
  isMissing: (path: string) => Promise<boolean>,
): Promise<RouteDefinition[]> {
  const routes = new Map<string, RouteDefinition>();
  for (const { url, contextPath = '' } of documents) {
    const name = namedDocument.exec(url)?.[1];
    const isRewritten = name !== undefined && !(await isMissing(`${name}/v3/api-docs`));
    const prefix = isRewritten ? name : prefixOf(url, contextPath);
    const id = percentDecode(prefix).slice(1) || 'gateway';
    const route = prefixRoute(id, prefix, file);
    routes.set(prefix, route);
    if (!isRewritten) continue;
    routes.set(url, {
      ...route,
      id: `${id}-document`,
      predicates: [shortcut('Path', percentDecode(url))],
      filters: [shortcut('SetPath', '/v3/api-docs')],
    });
  }
  return [...routes.values()];
}

function prefixOf(url: string, contextPath: string): string {
  const stated = escapeUrl(asPrefix(contextPath));
  const prefix = stated && isUnder(url, stated) ? stated : url.slice(0, documentStart.exec(url)?.index ?? 0);
  // In a route, these would stand for other paths.
  return /[*?{}]/.test(percentDecode(prefix)) ? '' : prefix;
}

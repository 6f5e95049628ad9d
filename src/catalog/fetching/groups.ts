import { asPrefix, below, escapeUrl } from '../../core/paths.js';
import { percentDecoded } from '../../openapi/reference.js';
import type { ServiceReply } from './service-client.js';

export interface Group {
  /** What the service calls it in URLs, decoded. */
  id: string;
  name: string;
  /** The document's path and query below the service's root, encoded exactly once. */
  tail: string;
}

export const listingPaths = ['/swagger-resources', '/v3/api-docs/swagger-config'];

/** A listing is parsed on the main thread, and a real one is a few hundred bytes. */
export const maxListingSize = 256 * 1024;

const maxGroups = 200;

/** Where springfox and springdoc would serve a group. */
export function groupTails(id: string): string[] {
  const encoded = encodeURIComponent(id);
  return [`/v2/api-docs?group=${encoded}`, `/v3/api-docs/${encoded}`, `/v3/api-docs?group=${encoded}`];
}

/** The groups in springfox's `/swagger-resources` or springdoc's `swagger-config`; none in anything else. */
export function groupsIn(reply: ServiceReply, listingPath: string): Group[] {
  const root = reply.servicePath.slice(0, -listingPath.length);
  const groups = new Map<string, Group>();
  for (const { name, url, location } of rowsOf(reply.bytes.toString()).slice(0, maxGroups)) {
    const written = url ?? location;
    if (typeof written !== 'string') continue;
    const group = groupAt(written, reply.sentPrefix, root);
    // Springfox 3 lists each group twice, the Swagger 2 document first.
    if (!group || groups.has(group.id)) continue;
    groups.set(group.id, { ...group, name: typeof name === 'string' && name !== '' ? name : group.id });
  }
  return [...groups.values()];
}

function rowsOf(text: string): Record<string, unknown>[] {
  try {
    const listing = JSON.parse(text.trim()) as { urls?: unknown } | null;
    const rows = Array.isArray(listing) ? listing : listing?.urls;
    return Array.isArray(rows) ? rows.map((row) => Object(row) as Record<string, unknown>) : [];
  } catch {
    return [];
  }
}

function groupAt(url: string, sentPrefix: string, root: string): Omit<Group, 'name'> | undefined {
  const [, docsPath, inQuery, inPath] = /(\/v[23]\/api-docs)(?:\?group=(.+)|\/(.+))?$/s.exec(url) ?? [];
  if (docsPath) {
    // Springfox writes the name as it is, `&` and all; some springdoc versions encode it.
    const id = percentDecoded(inQuery ?? inPath ?? 'default');
    const encoded = encodeURIComponent(Buffer.from(id).toString());
    if (inPath) return /^\.\.?$/.test(id) ? undefined : { id, tail: `${docsPath}/${encoded}` };
    return { id, tail: id === 'default' ? docsPath : `${docsPath}?group=${encoded}` };
  }
  if (!/^\/(?!\/)/.test(url) || /(^|\/)(\.|%2e){1,2}(\/|\?|$)/i.test(url)) return undefined;
  const tail = below(below(escapeUrl(url), sentPrefix), asPrefix(root));
  return { id: percentDecoded(/[^/=]*$/.exec(tail)?.[0] || tail), tail };
}

import { isUnder } from '../../proxy/request-path.js';
import type { Copy } from '../copy.js';
import { asPrefix, before, below, escapeUrl, splitUrl } from '../prefix.js';
import { usualDocsTail } from '../selection/mounts.js';
import type { Mount, Source } from '../selection/source.js';
import type { CatalogContext } from '../context.js';
import type { Retrieved } from './content.js';
import { FetchError } from './fetch-error.js';
import { retrieveFile } from './file.js';
import { groupsIn, groupTails, listingPaths, maxListingSize, type Group } from './groups.js';
import type { DocumentLocation } from './document-location.js';
import type { ServiceClient, ServiceReply } from './service-client.js';

/** One of a source's documents. A group can fail while its siblings load. */
export interface Found {
  group?: Pick<Group, 'id' | 'name'>;
  /** On the gateway, with its base path. A file or a fixed URL has none. */
  url?: string;
  copy?: Copy;
  error?: string;
}

export interface Search {
  source: Source;
  context: CatalogContext;
  client: ServiceClient;
  /** What the last search found, which is looked for first. */
  previous: readonly Found[];
  read(retrieved: Retrieved | ServiceReply, place: DocumentLocation): Promise<Copy>;
}

/** A public path at which a service's root may be. */
interface Root {
  mount: Mount;
  path: string;
}

function usualTails({ settings }: CatalogContext): string[] {
  const spring = ['/v2/api-docs', '/v3/api-docs'];
  const { discover } = settings.docs;
  return [...(discover && discover.version !== 'swagger2' ? spring.reverse() : spring), '/openapi.json'];
}

/** The root that the settings imply, and then the context paths that the service may have without saying so. */
function rootsOf({ mounts, settings }: Source, { discovery }: CatalogContext): Root[] {
  const roots = mounts.map((mount) => ({
    mount,
    path: escapeUrl(asPrefix(mount.prefix, settings.contextPath ?? '')),
  }));
  if (settings.contextPath !== undefined) return roots;
  const guesses = mounts.flatMap((mount) => {
    const { target, pathSteps } = mount.route;
    if (mount.url !== undefined || pathSteps.length === 0) return [];
    const { metadata = {} } = (target.kind === 'service' && discovery.instances(target.name)[0]) || {};
    const contextPath =
      metadata['context-path'] ?? metadata.contextPath ?? mount.prefix.split('/').at(-1) ?? '';
    return [{ mount, path: escapeUrl(asPrefix(mount.prefix, contextPath)) }];
  });
  return [...roots, ...guesses];
}

/** Where a source's document is looked for first, which is its URL until one has been found. */
export function likeliestUrl(source: Source, context: CatalogContext): string | undefined {
  const [root] = rootsOf(source, context);
  const { docsPath = usualTails(context)[0]! } = source.settings;
  return root && (root.mount.url ?? root.path + asTail(docsPath));
}

const asTail = (docsPath: string): string => escapeUrl(docsPath.replace(/^\/*/, '/'));

/** Finds and reads every document of a source. Throws a FetchError if there is none. */
export async function locate(search: Search): Promise<Found[]> {
  const { source, context, client, previous } = search;
  const { file, url } = source.settings;
  if (file !== undefined) {
    const retrieved = await retrieveFile(file, context.settings.docs.maxSize);
    return [{ copy: await search.read(retrieved, placeAside(source)) }];
  }
  if (url !== undefined) {
    const reply = await client.getFixed(url);
    const serviceRoot = usualDocsTail.test(reply.servicePath)
      ? reply.servicePath.replace(usualDocsTail, '')
      : '';
    return [{ copy: await search.read(reply, { ...placeAside(source), serviceRoot, origin: reply.origin }) }];
  }
  const lastRoot = previous[0]?.copy?.place.publicRoot;
  const roots = rootsOf(source, context).sort(
    (a, b) => Number(b.path === lastRoot) - Number(a.path === lastRoot),
  );
  const misses: FetchError[] = [];
  for (const root of roots) {
    const found = await searchRoot(search, root, misses);
    if (found.length > 0) return found;
  }
  throw misses.find(({ failure }) => failure === 'unusable') ?? nothingFound(search);
}

function nothingFound({ source, context }: Search): FetchError {
  const [root] = rootsOf(source, context);
  if (!root) return new FetchError('absent', `No route takes ${source.listedUrl ?? 'this document'}.`);
  const tails =
    source.settings.docsPath === undefined ? usualTails(context) : [asPrefix(source.settings.docsPath)];
  const urls = root.mount.url ?? tails.map((tail) => root.path + tail).join(', ');
  const advice = `Set context-path, docs-path or url under gatefold.docs.services.${source.id}, or hidden: true.`;
  return new FetchError('absent', `The service has no document at ${urls} (404). ${advice}`);
}

async function searchRoot(search: Search, root: Root, misses: FetchError[]): Promise<Found[]> {
  const { source, context, previous } = search;
  const { docsPath, groups: named } = source.settings;
  const readFirst = (tails: string[]): Promise<Found[]> => firstOf(search, root, tails, misses);
  if (root.mount.url !== undefined) {
    return firstOf(
      search,
      { ...root, path: root.mount.prefix },
      [below(root.mount.url, root.mount.prefix)],
      misses,
    );
  }
  if (docsPath !== undefined) return readFirst([asTail(docsPath)]);
  if (named.length > 0)
    return readGroups(
      search,
      root,
      named.map((id) => ({ id, name: id, tails: groupTails(id) })),
      misses,
    );

  const hadGroups = previous.some(({ group }) => group !== undefined);
  const plain = hadGroups ? [] : await readFirst(usualTails(context));
  const groups = await listGroups(search, root, plain.length > 0);
  if (groups.length <= 1 && plain.length > 0) return plain;
  const found = await readGroups(
    search,
    root,
    groups.map((group) => ({ ...group, tails: [group.tail] })),
    misses,
  );
  if (found.length > 0) return found;
  return hadGroups ? readFirst(usualTails(context)) : plain;
}

async function listGroups(
  { client, previous }: Search,
  { mount, path }: Root,
  hasPlain: boolean,
): Promise<Group[]> {
  for (const listingPath of listingPaths) {
    try {
      const groups = groupsIn(
        await client.getThrough(mount.route, path + listingPath, maxListingSize),
        listingPath,
      );
      if (groups.length > 0) return groups;
    } catch (error) {
      // A service that is going down must not lose its groups, nor one with a broken listing its document.
      const isKnownRoot = previous.some(({ group, copy }) => group && copy?.place.publicRoot === path);
      if (!(error instanceof FetchError) || (error.failure === 'fatal' && !hasPlain && isKnownRoot))
        throw error;
    }
  }
  return [];
}

async function readGroups(
  search: Search,
  root: Root,
  groups: { id: string; name: string; tails: string[] }[],
  misses: FetchError[],
): Promise<Found[]> {
  const found = await Promise.all(
    groups.map(async ({ id, name, tails }): Promise<Found> => {
      const own: FetchError[] = [];
      const [document] = await firstOf(search, root, tails, own).catch((error: unknown) => {
        if (!(error instanceof FetchError)) throw error;
        own.unshift(new FetchError('unusable', error.message, { cause: error.cause }));
        return [];
      });
      misses.push(...own);
      return { group: { id, name }, ...(document ?? { url: root.path + tails[0], error: own[0]?.message }) };
    }),
  );
  return found.some(({ copy }) => copy) ? found : [];
}

/** The first of the places that holds a document, as a list of one or none. */
async function firstOf(search: Search, root: Root, tails: string[], misses: FetchError[]): Promise<Found[]> {
  const isKnown = (tail: string): number =>
    Number(search.previous.some(({ url, copy }) => copy && url === root.path + tail));
  for (const tail of tails.toSorted((a, b) => isKnown(b) - isKnown(a))) {
    const url = root.path + tail;
    try {
      const reply = await search.client.getThrough(root.mount.route, url);
      return [{ url, copy: await search.read(reply, placeOf(reply, root, tail)) }];
    } catch (error) {
      if (!(error instanceof FetchError) || error.failure === 'fatal') throw error;
      misses.push(error);
    }
  }
  return [];
}

function placeOf(
  { servicePath, sentPrefix, origin }: ServiceReply,
  root: Root,
  tail: string,
): DocumentLocation {
  const [path] = splitUrl(root.path + tail);
  const docsTail = usualDocsTail.exec(servicePath)?.[0] ?? splitUrl(tail)[0];
  const publicRoot = before(path, docsTail) ?? root.path;
  return {
    route: root.mount.route.id,
    publicRoot: isUnder(publicRoot, root.mount.prefix) ? publicRoot : root.path,
    serviceRoot: before(servicePath, docsTail) ?? '',
    sentPrefix,
    origin,
  };
}

function placeAside({ mounts: [mount] }: Source): DocumentLocation {
  return { route: mount?.route.id, serviceRoot: '', sentPrefix: '' };
}

import type { AddedParameter, Addresser, Located } from '../catalog/addressing/addresser.js';
import { isOnOtherHost, splitAuthUrl } from '../catalog/addressing/origins.js';
import {
  applyPathRule,
  cleanBase,
  openBase,
  publicBase,
  withServerVariables,
} from '../catalog/addressing/service-paths.js';
import { unreachable } from '../catalog/addressing/unreachable.js';
import type { FetchedDocument } from '../catalog/fetched-document.js';
import type { Access } from '../catalog/fetching/access.js';
import type { ServiceDocsSettings } from '../config/settings/docs.js';
import { below, isUnder } from '../core/paths.js';

/** A prefix on the team's gateway, which is the prefix of one service. */
export interface Prefix {
  route: string;
  path: string;
}

/** Where a service is whose operations are all below one URL, as far as anyone has said. */
export interface Base extends Pick<Addresser, 'reviseReadings'> {
  /** Set if it is on a host of its own. `path` then counts from there, and otherwise from the hub's root. */
  origin?: string;
  path: string;
  route?: string;
  /** What every call must carry. */
  parameters?: AddedParameter[];
  /** How the hub reaches a public path. Without this, the service is never asked. */
  access?(path: string): Access;
  /** All prefixes on the same gateway, the longest first. */
  prefixes?: readonly Prefix[];
  /** JSON of the way to the service. */
  way: unknown;
}

export const ownerOf = (path: string, prefixes: readonly Prefix[] = []): Prefix | undefined =>
  prefixes.find((prefix) => prefix.path !== '' && isUnder(path, prefix.path));

/** Whatever is at a base may change paths on their way, so each reading here gives a public path. */
export function addresserBelow(
  base: Base,
  settings: ServiceDocsSettings,
  document: FetchedDocument,
): Addresser {
  const { origin, path: front, route, parameters = [] } = base;
  const { outline, place } = document;
  const takerOf = (path: string): Prefix | undefined => {
    const owner = ownerOf(path, base.prefixes);
    return owner && owner.path !== front && !(isUnder(path, front) && owner.path.length < front.length)
      ? owner
      : undefined;
  };

  return {
    isOpaque: true,
    prefixes: front === '' ? [] : [front],
    front,
    publicRoot: front + place.serviceRoot,
    hasScopes: false,
    reviseReadings: base.reviseReadings,
    describeWays: () => base.way,
    routesAt: (path) => (takerOf(path) || /\/actuator\b/i.test(path) ? undefined : ''),

    locate({ method, path: key, server }, rule): Located {
      const plain = applyPathRule(rule, key);
      const open = openBase(withServerVariables(server ?? outline.server, rule.base), rule.base, key);
      const { publicPrefix } = settings;
      const path =
        publicPrefix === undefined
          ? applyPathRule({ ...rule, base: open }, key)
          : publicBase(publicPrefix) + key;
      const servicePath = below(publicPrefix === undefined ? path : plain, front) || '/';
      if (publicPrefix === undefined && isOnOtherHost(server, document))
        return { servicePath, refusal: unreachable('other-host', { origin: server.origin }) };
      const taker = takerOf(path)?.route;
      if (taker !== undefined)
        return {
          servicePath,
          refusal: unreachable('taken-to-other-service', { taker, route: route ?? '', method, path }),
        };
      return {
        servicePath,
        way: { origin, path, route, parameters, scope: '' },
        access: base.access && (() => base.access!(path)),
      };
    },

    authUrl({ url }, chosenBase) {
      const written = splitAuthUrl(url, document);
      const named = base.prefixes?.find((each) => each.route === URL.parse(url)?.hostname);
      if (named) return named.path + written.path + written.query;
      if (!written.isOwn) return undefined;
      const isKey = outline.operations.some(({ path }) => path === written.path);
      const isPublic =
        !isKey && (ownerOf(written.path, base.prefixes) ?? (front && isUnder(written.path, front)));
      const resolved = new URL(written.path || '/', `http://service${below(chosenBase, front)}/`).pathname;
      return (origin ?? '') + (isPublic ? written.path : front + resolved) + written.query;
    },
  };
}

/** For a document that no route leads to: each operation stays where the document puts it. It is never asked. */
export function addresserAsDeclared(id: string, { outline }: FetchedDocument): Addresser {
  const setting = `gatefold.docs.services.${id}.route`;
  return {
    isOpaque: false,
    prefixes: [],
    front: '',
    publicRoot: outline.server.origin && cleanBase(outline.server.basePath),
    hasScopes: false,
    reviseReadings: (_readings, _keys, declared) => [{ base: cleanBase(declared), drop: '' }],
    describeWays: () => 'as declared',
    routesAt: () => undefined,
    authUrl: ({ url }) => (url.startsWith('/') ? URL.parse(url, outline.server.origin)?.href : undefined),
    locate({ path: key, server = outline.server }, rule): Located {
      const base = openBase(withServerVariables(server, rule.base), rule.base, key);
      const path = applyPathRule({ ...rule, base }, key);
      const origin = server.origin || outline.server.origin;
      return /^https?:/i.test(origin) && URL.canParse(origin)
        ? { servicePath: path, way: { origin: new URL(origin).origin, path, parameters: [], scope: '' } }
        : { servicePath: path, refusal: unreachable('no-route-to-service', { setting }) };
    },
  };
}
